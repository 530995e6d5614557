import { gunzipSync } from 'node:zlib'
import type { Reply } from '../client.ts'
import {
  advise,
  CannotTry,
  fail,
  isListed,
  pass,
  type Rule,
  type Trial,
  untested,
  type Verdict,
} from '../rule.ts'

const acceptsGzip = { 'accept-encoding': 'gzip' }
const isGzip = ({ headers }: Reply): boolean => isListed(headers['content-encoding'], 'gzip')

async function compressed(trial: Trial): Promise<Reply> {
  const reply = await trial.get(acceptsGzip)
  if (isGzip(reply)) return reply
  throw new CannotTry('This response is not compressed.')
}

/** Whether a cache that many clients share is asked to keep it, may keep it, or must not. */
export function sharing({ headers }: Reply): 'asked' | 'allowed' | 'forbidden' {
  const control = headers['cache-control'] ?? ''
  if (/\b(private|no-store)\b/i.test(control)) return 'forbidden'
  const hasLifetime = /\b(s-maxage|max-age)=0*[1-9]/i.test(control)
  return hasLifetime && !/\bno-cache\b/i.test(control) ? 'asked' : 'allowed'
}

export function judgeVary(reply: Reply, name: string): Verdict {
  const { vary } = reply.headers
  if (isListed(vary, name) || isListed(vary, '*')) return pass()
  if (sharing(reply) === 'forbidden') return pass('No shared cache may keep this response.')
  const why = `The answer depends on ${name}, and Vary does not say so. A cache can give one client another's copy.`
  return (sharing(reply) === 'asked' ? fail : advise)(why)
}

export const cachingRules: Rule[] = [
  {
    name: 'compression',
    cure: ['gzip', 'the-short-version'],
    about: 'Text of 2 KB or more is compressed for a client that asks.',
    async run(trial) {
      const reply = await trial.get(acceptsGzip)
      if (isGzip(reply)) return pass()
      const isText = /^text\/(?!event-stream)|json|xml|javascript/i.test(
        reply.headers['content-type'] ?? '',
      )
      if (!isText || reply.body.length < 2048)
        return untested('This response is not text of 2 KB or more.')
      return advise('It is not compressed. That is fine if a proxy in front does it.')
    },
  },
  {
    name: 'refused-coding',
    cure: ['gzip', 'a-client-can-name-gzip-to-refuse-it'],
    about: 'A client that refuses gzip does not get it.',
    async run(trial) {
      await compressed(trial)
      for (const coding of ['identity', 'gzip;q=0, identity']) {
        const reply = await trial.get({ 'accept-encoding': coding })
        if (isGzip(reply))
          return fail('It is sent with gzip to a client that does not accept that.')
      }
      return pass()
    },
  },
  {
    name: 'vary-encoding',
    cure: ['gzip', 'the-short-version'],
    about:
      'A compressed response has Vary: Accept-Encoding, so caches give it only to clients that can unpack it.',
    run: async (trial) => judgeVary(await compressed(trial), 'Accept-Encoding'),
  },
  {
    name: 'coding-label',
    cure: ['gzip', 'the-label-must-match-the-body'],
    about: 'A body that is labelled gzip unpacks.',
    async run(trial) {
      const { body, ending } = await compressed(trial)
      if (ending !== 'whole' || body.length === 0)
        return untested('No whole body came, within the limits on size and time.')
      try {
        gunzipSync(body, { maxOutputLength: 2 ** 26 })
        return pass()
      } catch (error) {
        if (error instanceof RangeError) return untested('It unpacks to over 64 MiB.')
        return fail(`The body is labelled gzip, and does not unpack: ${(error as Error).message}.`)
      }
    },
  },
  {
    name: 'content-length',
    cure: ['headers', 'errors-need-the-headers-too'],
    about: 'Content-Length is the number of bytes in the body.',
    async run(trial) {
      const { url } = trial.target
      const line = trial.connect(`GET ${url.pathname}, and read until the server closed`)
      await line.write(line.headFor({ url, headers: { connection: 'close' } }))
      await line.until(() => line.text.includes('\r\n\r\n'))
      const stated = line.header('content-length')
      if (stated === undefined) return untested('This response has no Content-Length.')
      await line.untilEnd()
      const real = line.text.length - line.text.indexOf('\r\n\r\n') - 4
      if (real === Number(stated)) return pass()
      if (!line.ending && real < Number(stated))
        return untested('The body did not end within the limits on size and time.')
      return fail(`It says ${stated}, and ${real} bytes came. Count bytes, and not characters.`)
    },
  },
  {
    name: 'validators',
    cure: ['static-files', 'send-only-what-the-client-lacks'],
    about:
      'A client whose saved copy is current, by its ETag label or its date, gets 304 Not Modified. One with an old copy does not.',
    async run(trial) {
      const { etag, 'last-modified': date } = (await trial.get()).headers
      if (!etag && !date) return untested('This response has neither ETag nor Last-Modified.')
      const [name, current, other] = etag
        ? ['if-none-match', etag, '"another-version"']
        : ['if-modified-since', date ?? '', 'Sat, 01 Jan 1966 00:00:00 GMT']
      const outdated = await trial.ask({ headers: { [name]: other }, headOnly: true })
      if (outdated.status === 304)
        return fail('A client with another version is told that it is up to date.')
      const { status, headers } = await trial.ask({ headers: { [name]: current }, headOnly: true })
      if (status === 304) return pass()
      if ((etag ? headers.etag : headers['last-modified']) !== current)
        return untested('The response changes each time.')
      return advise('A client that has this version is sent all of it again.')
    },
  },
  {
    name: 'cut-response',
    cure: ['errors', 'an-http10-client-needs-a-reset'],
    about: 'If a response fails halfway, the client can tell, even over the older HTTP/1.0.',
    async run(trial) {
      const { url } = trial.target
      const first = await trial.ask()
      if (first.status === 0 || first.ending !== 'cut')
        return untested('It takes a URL whose response fails halfway.')
      const line = trial.connect(`GET ${url.pathname} over HTTP/1.0`)
      await line.write(line.headFor({ url }, '1.0'))
      await line.untilEnd()
      if (!line.ending) return untested('Over HTTP/1.0, the response did not end in time.')
      const looksWhole =
        line.ending === 'closed' && line.status === first.status && !line.header('content-length')
      return looksWhole ? fail('The cut response looks whole over HTTP/1.0.') : pass()
    },
  },
]
