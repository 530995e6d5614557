import type { Reply } from '../client.ts'
import {
  advise,
  CannotTry,
  fail,
  pass,
  type Rule,
  type Target,
  type Trial,
  untested,
} from '../rule.ts'
import { posting } from './bodies.ts'
import { judgeVary, sharing } from './caching.ts'
import { stranger } from './paths.ts'

const origin = `https://${stranger}`

/** One log-in serves both rules, since a sign-up cannot be repeated. */
const logIns = new WeakMap<Target, Reply>()

async function withCookies(trial: Trial): Promise<[Reply, string[]]> {
  const { target } = trial
  if (target.logIn !== undefined && !logIns.has(target)) {
    logIns.set(target, await trial.ask({ ...posting(trial), body: target.logIn, headOnly: true }))
  }
  const reply = logIns.get(target) ?? (await trial.get())
  trial.last = reply
  const cookies = reply.headers['set-cookie']
  if (cookies) return [reply, cookies]
  const hint = target.logIn === undefined ? ' To try a log-in, give --post and --login.' : ''
  throw new CannotTry(`This response sets no cookie.${hint}`)
}

export const browserRules: Rule[] = [
  {
    name: 'nosniff',
    cure: ['headers', 'the-short-version'],
    about: 'A response tells browsers not to guess its type.',
    async run(trial) {
      const { headers } = await trial.get()
      if (/nosniff/i.test(`${headers['x-content-type-options']}`)) return pass()
      return advise(
        'X-Content-Type-Options: nosniff is missing. That is fine if a proxy in front adds it.',
      )
    },
  },
  {
    name: 'cookie-flags',
    helpedBy: ['login'],
    cure: ['sessions', 'the-short-version'],
    about: 'A cookie has HttpOnly and SameSite, and over HTTPS it has Secure.',
    async run(trial) {
      const [, cookies] = await withCookies(trial)
      const flags = [
        'HttpOnly',
        'SameSite',
        ...(trial.target.url.protocol === 'https:' ? ['Secure'] : []),
      ]
      for (const cookie of cookies) {
        const missing = flags.filter((flag) => !new RegExp(`; *${flag} *(=|;|$)`, 'i').test(cookie))
        const name = cookie.split('=')[0]?.slice(0, 60)
        if (missing.length > 0)
          return advise(
            `The cookie ${name} lacks ${missing.join(' and ')}. That matters if it proves a log-in.`,
          )
      }
      return pass()
    },
  },
  {
    name: 'cached-cookie',
    cure: ['sessions', 'a-shared-cache-must-not-keep-the-answer'],
    about: 'A response that sets a cookie does not let a cache give it to other users.',
    async run(trial) {
      const [reply] = await withCookies(trial)
      if (sharing(reply) === 'forbidden') return pass()
      if (sharing(reply) === 'asked')
        return fail(
          "A shared cache may keep this response, and give one visitor's cookie to the next.",
        )
      // A cache keeps the answer to a POST only when it is asked to.
      if (reply.ask.method === 'POST') return pass()
      return advise(
        'Nothing keeps a shared cache from storing this response, with its cookie. Add Cache-Control: private.',
      )
    },
  },
  {
    name: 'echoed-origin',
    cure: ['cors', 'list-the-origins-that-may-use-cookies'],
    about: 'The server does not let just any site read its responses as your logged-in user.',
    async run(trial) {
      for (const sent of [origin, 'null']) {
        const { status, headers } = await trial.ask({ headers: { origin: sent }, headOnly: true })
        if (status === 0) return untested('The request got no answer.')
        if (
          headers['access-control-allow-origin'] === sent &&
          headers['access-control-allow-credentials'] === 'true'
        ) {
          return fail(`The origin ${sent} may read this with a user's cookies, so any site may.`)
        }
      }
      return pass()
    },
  },
  {
    name: 'vary-origin',
    cure: ['cors', 'list-the-origins-that-may-use-cookies'],
    about:
      'A response that allows the asking site by name has Vary: Origin, so caches keep a copy for each site.',
    async run(trial) {
      const reply = await trial.get({ origin })
      const isNamed = reply.headers['access-control-allow-origin'] === origin
      return isNamed
        ? judgeVary(reply, 'Origin')
        : untested("The server does not name the probe's origin.")
    },
  },
]
