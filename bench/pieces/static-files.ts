import { mkdirSync, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { staticFiles } from '../../recipes/static-files/static-files.ts'
import { browserHeaders } from '../browser-headers.ts'
import { behind } from '../middleware.ts'
import { json } from '../payload.ts'
import type { Listener, Piece } from '../piece.ts'

const path = '/data/books.json'
const notFound: Listener = (_req, res) => res.writeHead(404).end()

function makeRoot(size: number): string {
  mkdirSync('public/data', { recursive: true })
  writeFileSync(`public${path}`, json(size))
  return 'public'
}

export default {
  workloads: [
    { title: 'A 4 KB file', size: 4000, connections: 32 },
    { title: 'A 2 MB file', size: 2_000_000, connections: 8 },
  ].map((workload) => ({
    ...workload,
    target: 1,
    path,
    // They accept compression, so the recipe looks for two compressed copies, and finds none.
    headers: browserHeaders,
    expected: json(workload.size),
  })),
  listeners: {
    recipe: (size) => staticFiles(notFound, { root: makeRoot(size) }),
    async 'serve-static'(size) {
      return behind((await import('serve-static')).default(makeRoot(size)), notFound)
    },
    bare(size) {
      const file = makeRoot(size) + path
      const { length } = json(size)
      return async (_req, res) => {
        await using handle = await open(file)
        const { buffer } = await handle.read(Buffer.allocUnsafe(length))
        res.setHeader('Content-Type', 'application/json').end(buffer)
      }
    },
  },
} satisfies Piece
