// Learns a server's routes from its page, then asks for them as other ordinary clients would.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import * as http from 'node:http'
import * as https from 'node:https'
import { join } from 'node:path'
import { curl, urllib } from '#testing/programs'

const recorder = new URL('./recorder.ts', import.meta.url)
/** Left out of a replay. Range is for GET alone, so HEAD rightly gets another status. */
const dropped =
  /^(content-length|transfer-encoding|expect|connection|upgrade|http2-settings|range)$/
const patienceMs = 30_000

/** The requests of a page that got an answer: one for each method, path and status. */
async function learn(session) {
  const file = join(session.sandbox.env.TMPDIR, 'requests')
  await session.endShell()
  await session.revive()
  const lines = readFileSync(file, 'utf8').split('\n').filter(Boolean)
  // What a busy server refused with 503 may take for ever on an idle one.
  const answered = lines
    .map((line) => JSON.parse(line))
    .filter(({ port, status }) => port === session.sandbox.port && status && status !== 503)
  for (const seen of answered) {
    const kept = Object.entries(seen.headers).filter(([name]) => !dropped.test(name))
    seen.headers = Object.fromEntries(kept)
  }
  const kind = ({ method, url, status }) => `${method} ${url.split('?')[0]} ${status}`
  return [...Map.groupBy(answered, kind).values()].map(([first]) => first)
}

/** The head of the answer. Its body is left unread. */
async function ask(origin, { url, headers }, method) {
  const { request } = origin.startsWith('https') ? https : http
  const signal = AbortSignal.timeout(patienceMs)
  const options = { method, headers, signal, path: url, agent: false, rejectUnauthorized: false }
  const req = request(origin, options)
  const [res] = await once(req.end(), 'response').catch(() => [{ headers: {} }])
  req.on('error', () => {}).destroy()
  return { status: res.statusCode ?? 'nothing', allow: res.headers.allow }
}

const rules = {
  async head({ origin }, seen) {
    if (seen.method !== 'GET' || seen.cut) return
    // A limit or a counter may change the answer from one request to the next.
    const answers = []
    for (const method of ['GET', 'HEAD', 'GET']) answers.push(await ask(origin, seen, method))
    const [before, head, after] = answers.map(({ status }) => status)
    if (head !== before && head !== after) return `HEAD gets ${head}, and GET ${before}`
  },

  async wrongMethod({ origin }, seen) {
    if (seen.status >= 300 || seen.method === 'OPTIONS') return
    const { status, allow = '' } = await ask(origin, seen, 'PROPPATCH')
    if (status === 404 || status === 'nothing') return `another method gets ${status}`
    if (status !== 405) return
    const needed = seen.method === 'GET' ? ['GET', 'HEAD'] : [seen.method]
    const missing = needed.find((method) => !allow.split(', ').includes(method))
    if (missing) return `the 405's Allow lacks ${missing}`
  },

  async largeBody({ t, origin, readsBodies }, seen) {
    const { url, headers } = seen
    if (!readsBodies || !url.startsWith('/')) return
    const method = /^(GET|HEAD)$/.test(seen.method) ? 'POST' : seen.method
    // A route that takes a POST and ignores its body refuses nothing.
    if (method !== seen.method && (await ask(origin, seen, method)).status < 300) return
    const options = { method, headers, headOnly: true }
    return urllib(t, origin + url, options).then(
      () => undefined,
      () => 'a client that sends 8 MB gets no answer',
    )
  },

  async cut({ t, origin }, { cut, method, url, headers }) {
    if (!cut || method !== 'GET') return
    const fields = Object.entries(headers).flatMap((field) => ['-H', field.join(': ')])
    // With -f, since a stream that a log-out has cut is refused the second time.
    const { code } = await curl(t, '-kf', '--http1.0', '-o', '/dev/null', ...fields, origin + url)
    if (code === 0) return 'the cut response looks whole over HTTP/1.0'
  },
}

export const withRecorder = (entryCode) => `import '${recorder}';${entryCode}`

/** What a server does wrong, in words. It has the recorder, and its page's blocks have been run. */
export async function brokenRules(t, session) {
  const requests = await learn(session)
  const origin = session.server.url.replace('localhost', '127.0.0.1')
  const context = { t, origin, readsBodies: requests.some(({ bodyRead }) => bodyRead) }
  const found = []
  for (const seen of requests) {
    for (const rule of Object.values(rules)) {
      session.server.clearLog()
      const fault = await rule(context, seen)
      if (fault) found.push(`${seen.method} ${seen.url}: ${fault}`)
    }
  }
  return found
}
