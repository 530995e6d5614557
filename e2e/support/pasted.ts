// What a short version must stand, since people paste it: ordinary clients and ordinary upstreams.
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import * as http from 'node:http'
import * as https from 'node:https'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { WebSocket } from 'ws'
import { openSocket } from '#testing/http'
import { Session } from '../../scripts/runner/session.ts'

const patienceMs = 30_000
const maxBacklogBytes = 4 * 2 ** 20
const stall = new URL('./stall.ts', import.meta.url)
const typed = (type) => ({ 'content-type': type })
const json = typed('application/json')
const form = typed('application/x-www-form-urlencoded')
const latin1 = (text) => Buffer.from(text, 'latin1')
const filePart = (content) =>
  `--B\r\nContent-Disposition: form-data; name="f"; filename="a.txt"\r\n\r\n${content}\r\n`

/** Resolves with the answer once its head is in, or with nothing if there is none. */
async function ask({ t, origin }, { body, ...options } = {}) {
  const { request } = origin.startsWith('https') ? https : http
  const signal = AbortSignal.timeout(patienceMs)
  const req = request(origin, { signal, agent: false, rejectUnauthorized: false, ...options })
  t.after(() => req.destroy())
  const [res] = await once(req.end(body), 'response').catch(() => [])
  req.on('error', () => {})
  return res?.on('error', () => {})
}

/** The body, or nothing if it is cut. That of an event stream is left unread. */
async function read(res) {
  if (!res || isEventStream(res)) return undefined
  return res.toArray().then(
    (chunks) => Buffer.concat(chunks).toString(),
    () => undefined,
  )
}

const isEventStream = (res) => res?.headers['content-type']?.startsWith('text/event-stream')
const succeeded = (res) => res?.statusCode < 400

const ordinary = {
  'a page': { headers: { accept: 'text/html', 'accept-encoding': 'gzip, br' } },
  HEAD: { method: 'HEAD' },
  OPTIONS: { method: 'OPTIONS', headers: { origin: 'null' } },
  'a double slash': { path: '//' },
  'a broken escape': { path: '/100%' },
  'an escaped path': { path: '/caf%C3%A9%00?a=1&a=2' },
  "a path that is an object's property": { path: '/constructor/__proto__' },
  'a header with an accent': { headers: { cookie: 'a=\xe9; b', authorization: 'Bearer \xe9' } },
  'an empty POST': { method: 'POST' },
  'JSON of another shape': { method: 'POST', headers: json, body: 'null' },
  'a streamed body': { method: 'PUT', headers: { 'transfer-encoding': 'chunked' }, body: 'a' },
}

const rules = {
  async answers(context) {
    const unanswered = []
    for (const [name, options] of Object.entries(ordinary)) {
      const res = await ask(context, options)
      if (!res) unanswered.push(`${name} gets no answer`)
      res?.destroy()
    }
    return unanswered
  },

  /** The process has only to survive these. */
  async clientsLeave({ t, sandbox }) {
    const post = `POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 999\r\n`
    for (const bytes of [
      'GET / HTTP/1.0\r\n\r\n',
      `${post}Content-Type: application/json\r\n\r\n{"na`,
      `${post}Content-Type: multipart/form-data; boundary=B\r\n\r\n${filePart('Half')}`,
    ]) {
      for (const leave of ['destroy', 'resetAndDestroy']) {
        const socket = await openSocket(t, sandbox.port, bytes)
        await sandbox.knock(patienceMs)
        socket[leave]()
      }
    }
  },

  async keepsText(context) {
    for (const [headers, body] of [
      [json, '{"name":"Zo\xeb"}'],
      [json, '{"title":"Zo\xeb","year":1}'],
      [form, 'name=Zo%EB'],
    ]) {
      const res = await ask(context, { method: 'POST', headers, body: latin1(body) })
      if (!succeeded(res)) continue
      const shown = res.headers.location ? await ask(context, { path: res.headers.location }) : res
      if ((await read(shown))?.includes('\ufffd')) return 'a letter is destroyed, with a success'
    }
  },

  async keepsFiles(context) {
    const contents = ['The first file', 'The second file']
    const body = `${contents.map(filePart).join('')}--B--\r\n`
    const headers = typed('multipart/form-data; boundary=B')
    const res = await ask(context, { method: 'POST', headers, body })
    if (!succeeded(res)) return
    const { folder } = context.sandbox
    const stored = readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ name }) => readFileSync(join(folder, name), 'utf8'))
    const kept = contents.filter((content) => stored.includes(content))
    if (kept.length === 1) return 'one of two files is dropped, with a success'
  },

  /** Plays the service on the recipe's other port, if the short version calls one. */
  async relaysTruly(context) {
    const { recipe, sandbox } = context
    const [name] = Object.keys(recipe.ports ?? {})
    if (!name) return
    let answer = ''
    let calls = 0
    const upstream = createServer((socket) => {
      calls++
      socket.on('error', () => {}).once('data', () => socket.end(answer))
    })
    context.t.after(() => upstream.close())
    // The short version may listen there itself.
    await once(upstream.listen(sandbox.env[name], '127.0.0.1'), 'listening').catch(() => {})

    const head = (status, length) =>
      `HTTP/1.1 ${status} X\r\nConnection: close\r\nContent-Length: ${length}\r\n`
    const named = 'Content-Disposition: attachment; filename="résumé 日本.pdf"\r\n'
    const found = []
    for (const [what, isGood, bytes] of [
      ['500', false, `${head(500, 2)}\r\nNo`],
      ['half body', false, `${head(200, 9)}\r\nHalf`],
      ['silent close', false, ''],
      ['file name with accents', true, `${head(200, 2)}${named}\r\nOk`],
    ]) {
      answer = bytes
      const res = await ask(context)
      const looksGood = succeeded(res) && (await read(res)) !== undefined
      if (calls === 0) return
      if (looksGood !== isGood) found.push(`an upstream's ${what} ${isGood ? 'fails' : 'succeeds'}`)
    }
    return found
  },

  async boundsEventStream(context) {
    const reader = await ask(context)
    if (!isEventStream(reader)) return void reader?.destroy()
    const publisher = (await openSocket(context.t, context.sandbox.port)).resume()
    const posts = 'POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 0\r\n\r\n'.repeat(200)
    return flood(context, '', reader.resume().socket, () => publisher.write(posts))
  },

  async boundsWebSocket(context) {
    const client = new WebSocket(context.origin, { rejectUnauthorized: false })
    context.t.after(() => client.terminate())
    const opened = Promise.all([once(client, 'upgrade'), once(client, 'open')])
    const [[res]] = await opened.catch(() => [[]])
    client.on('error', () => {})
    if (!res) return
    const upgrade =
      'Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n' +
      `Sec-WebSocket-Key: ${randomBytes(16).toString('base64')}\r\n`
    return flood(context, upgrade, res.socket, () => client.send('x'.repeat(4000)))
  },
}

/** Publishes while one client reads and another has stopped. The second must be dropped. */
async function flood({ t, sandbox }, headers, reader, publish) {
  const request = `GET / HTTP/1.1\r\nHost: a\r\nX-Stall: 1\r\n${headers}\r\n`
  const stalled = (await openSocket(t, sandbox.port, request)).resume()
  while (!stalled.destroyed && reader.bytesRead < maxBacklogBytes) {
    publish()
    await once(reader, 'data', { signal: AbortSignal.timeout(patienceMs) })
  }
  if (!stalled.destroyed) return 'everything is kept for a client that has stopped reading'
}

/** Starts these files, and says in words what the entry file does wrong. */
export async function harms(t, recipe, files, entry) {
  const withStall = new Map(files).set(entry, `import '${stall}';${files.get(entry)}`)
  await using session = await Session.start(recipe, { files: withStall, entry })
  const { sandbox, server } = session
  const context = { t, recipe, sandbox, origin: server.url.replace('localhost', '127.0.0.1') }
  const found = []
  for (const [name, rule] of Object.entries(rules)) {
    server.clearLog()
    found.push((await rule(context)) ?? [])
    if ((await sandbox.knock(patienceMs)) !== 'answered') return [`${name} ends the process`]
  }
  return found.flat()
}
