import { readForm } from '../../recipes/forms/read-form.ts'
import { catchErrors } from '../../recipes/request-body/catch-errors.ts'
import { readBytes } from '../../recipes/request-body/read-bytes.ts'
import { readJson } from '../../recipes/request-body/read-json.ts'
import { behind } from '../middleware.ts'
import { json, records } from '../payload.ts'
import type { Listener, Piece } from '../piece.ts'

const maxBytes = 2_000_000

const jsonWorkloads = [
  { title: '2 KB of JSON', size: 2000, connections: 32 },
  { title: '1 MB of JSON', size: 1_000_000, connections: 4 },
].map((workload) => ({
  ...workload,
  path: '/json',
  headers: { 'Content-Type': 'application/json' },
  body: json(workload.size),
  expected: JSON.stringify(records(workload.size).at(-1)),
}))

const fields = Array.from({ length: 12 }, (_, n) => [`field${n}`, n % 3 ? `A ${n}` : 'Zoë & co'])
const formWorkload = {
  title: 'A form of 12 fields',
  size: 0,
  connections: 32,
  path: '/form',
  headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
  body: new URLSearchParams(fields).toString(),
  expected: 'Zoë & co',
}

const bytesWorkload = {
  title: '1 MB of bytes',
  size: 0,
  connections: 4,
  path: '/bytes',
  headers: { 'Content-Type': 'application/octet-stream' },
  body: Buffer.alloc(1_000_000, 'bytes'),
  expected: '1000000',
}

const lastOf = (books: unknown): string => JSON.stringify((books as unknown[]).at(-1))

function byPath(routes: Record<'/json' | '/form' | '/bytes', Listener>): Listener {
  return (req, res) => routes[req.url as keyof typeof routes](req, res)
}

function collecting(answer: (body: Buffer) => string | null): Listener {
  return (req, res) => {
    const chunks: Buffer[] = []
    req.on('data', (chunk) => chunks.push(chunk))
    req.on('end', () => res.end(answer(Buffer.concat(chunks))))
  }
}

export default {
  workloads: [...jsonWorkloads, formWorkload, bytesWorkload].map((workload) => ({
    ...workload,
    target: 1,
  })),
  listeners: {
    recipe: () =>
      catchErrors(
        byPath({
          '/json': async (req, res) => res.end(lastOf(await readJson(req, { maxBytes }))),
          '/form': async (req, res) => res.end((await readForm(req)).get('field9')),
          '/bytes': async (req, res) => res.end(`${(await readBytes(req, { maxBytes })).length}`),
        }),
      ),
    async 'body-parser'() {
      const { json, urlencoded, raw } = (await import('body-parser')).default
      return byPath({
        '/json': behind(json({ limit: maxBytes }), (req, res) => res.end(lastOf(req.body))),
        '/form': behind(urlencoded(), (req, res) => res.end(req.body.field9)),
        '/bytes': behind(raw({ limit: maxBytes }), (req, res) => res.end(`${req.body.length}`)),
      })
    },
    bare: () =>
      byPath({
        '/json': collecting((body) => lastOf(JSON.parse(body.toString()))),
        '/form': collecting((body) => new URLSearchParams(body.toString()).get('field9')),
        '/bytes': collecting((body) => `${body.length}`),
      }),
  },
} satisfies Piece
