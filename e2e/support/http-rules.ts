// Learns a server's routes from its page, and holds each to some of the probe's rules.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { send } from '../../scripts/probe/client.ts'
import { Trial, tryRule } from '../../scripts/probe/rule.ts'
import { rules } from '../../scripts/probe/rules.ts'

const recorder = new URL('./recorder.ts', import.meta.url)
/** Left out of a replay. Range is for GET alone, so HEAD rightly gets another status. */
const dropped =
  /^(content-length|transfer-encoding|expect|connection|upgrade|http2-settings|range)$/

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

/** The probe's rules that suit a request, each with what it needs to know of the route. */
async function rulesFor(seen, target, readsBodies) {
  const { method, status, cut } = seen
  const chosen = []
  if (method === 'GET') chosen.push([cut ? 'cut-response' : 'head'])
  if (status < 300 && method !== 'OPTIONS') chosen.push(['wrong-method'], ['allow'])
  if (!readsBodies || !seen.url.startsWith('/')) return chosen
  const postMethod = /^(GET|HEAD)$/.test(method) ? 'POST' : method
  // A route that takes a POST and ignores its body refuses nothing.
  const ask = { url: target.url, method: postMethod, headOnly: true }
  if (postMethod !== method && (await send(ask, target)).status < 300) return chosen
  return [...chosen, ['lost-refusal', { post: target.url, postMethod }]]
}

export const withRecorder = (entryCode) => `import '${recorder}';${entryCode}`

/** What a server does wrong, in words. It has the recorder, and its page's blocks have been run. */
export async function brokenRules(session) {
  const requests = await learn(session)
  const origin = session.server.url.replace('localhost', '127.0.0.1')
  const readsBodies = requests.some(({ bodyRead }) => bodyRead)
  const found = []
  for (const seen of requests) {
    const { method, headers } = seen
    // A URL would tidy the path, and some pages show what an untidy one gets.
    const url = Object.defineProperties(new URL(origin), {
      pathname: { value: seen.url },
      search: { value: '' },
    })
    const target = { url, method, headers, waitMs: 30_000, tls: { rejectUnauthorized: false } }
    for (const [name, more] of await rulesFor(seen, target, readsBodies)) {
      session.server.clearLog()
      const rule = rules.find((it) => it.name === name)
      const { result, why } = await tryRule(rule, new Trial({ ...target, ...more }))
      if (result === 'fail' || result === 'advice')
        found.push(`${method} ${seen.url}, ${name}: ${why}`)
    }
  }
  return found
}
