import { validateHeaderName, validateHeaderValue } from 'node:http'
import { parseArgs } from 'node:util'
import { OwnServer } from './own-server.ts'
import type { Rule, Target } from './rule.ts'
import { rules } from './rules.ts'

/** Its message is all that the user needs. */
export class CannotRun extends Error {}

export const flags = `  URL              an address that answers GET with a success
  --post URL       one that takes JSON. Only with this does the probe send anything but GET, HEAD and PROPFIND
  --login JSON     a body for --post that logs in, so that the cookie which comes back can be checked
  --events URL     an event stream
  --start COMMAND  start the server with this, start it again after a crash, and test how it stops
  --header LINE    send this with every request, such as 'Authorization: Bearer …'. May be repeated
  --only NAMES     run only these rules, or the rules of these recipes, with commas between
  --wait SECONDS   how long to wait for an answer (default 5)
  --idle SECONDS   how long to watch an idle connection (default 7)
  --mine           say that a host other than this machine is yours to test
  --site URL       the cookbook that the links lead to
  --json           print the findings as JSON

The exit code is 0 if nothing fails, 1 if something does, and 2 if the probe could not run.`

const text = { type: 'string' } as const
const known = {
  post: text,
  login: text,
  events: text,
  start: text,
  header: { type: 'string', multiple: true },
  only: text,
  wait: text,
  idle: text,
  site: text,
  mine: { type: 'boolean' },
  json: { type: 'boolean' },
} as const

export interface Options {
  target: Target
  rules: Rule[]
  /** The arguments that would run it again, but for its headers and its choice of rules. */
  again: string[]
  site?: string | undefined
  json?: boolean | undefined
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1\])$/.test(hostname)
}

export function readOptions(args: string[]): Options {
  const { values, positionals } = parseArgs({ args, options: known, allowPositionals: true })
  const [first, ...more] = positionals
  if (!first || more.length > 0)
    throw new CannotRun('Give one URL, such as http://localhost:3000/. --help has the rest.')
  const url = urlFrom(first.includes('://') ? first : `http://${first}`)
  if (!isLoopback(url) && !values.mine) {
    throw new CannotRun(
      `${url.hostname} is not this machine, and the probe can crash a fragile server. If it is yours, add --mine.`,
    )
  }
  const [post, events] = [values.post, values.events].map((given) => {
    const other = given === undefined ? undefined : urlFrom(given, url)
    if (other && other.origin !== url.origin)
      throw new CannotRun(`${other.href} is not on ${url.origin}. Probe one server at a time.`)
    return other
  })
  if (values.start && process.platform === 'win32')
    throw new CannotRun(
      '--start needs signals, which Windows lacks. Start the server yourself, or use WSL.',
    )
  if (values.login !== undefined && !post)
    throw new CannotRun('--login needs --post, to say where to send it.')
  const target = {
    logIn: values.login,
    url,
    post,
    events,
    headers: Object.fromEntries((values.header ?? []).map(headerFrom)),
    waitMs: millisecondsFrom('wait', values.wait ?? '5'),
    idleMs: millisecondsFrom('idle', values.idle ?? '7'),
    start: values.start ? new OwnServer(values.start) : undefined,
  }
  const kept = (['post', 'events', 'start', 'wait', 'idle'] as const).flatMap((name) =>
    values[name] ? [`--${name}`, values[name]] : [],
  )
  const again = [url.href, ...kept, ...(values.mine ? ['--mine'] : [])]
  return { target, rules: rulesNamed(values.only), again, site: values.site, json: values.json }
}

function urlFrom(given: string, base?: URL): URL {
  const url = URL.canParse(given, base) ? new URL(given, base) : undefined
  if (!url || !/^https?:$/.test(url.protocol))
    throw new CannotRun(`"${given}" is not a path or a URL that starts with http:// or https://.`)
  if (url.username || url.password)
    throw new CannotRun('Take the user and password out of the URL, and send them with --header.')
  return url
}

function headerFrom(line: string): [string, string] {
  const [, name = '', value = ''] = /^([^:]*):\s*(.*)$/s.exec(line) ?? []
  try {
    validateHeaderName(name)
    validateHeaderValue(name, value)
  } catch {
    throw new CannotRun("Write --header as 'Name: value', on one line.")
  }
  return [name.toLowerCase(), value]
}

function millisecondsFrom(name: string, seconds: string): number {
  if (Number(seconds) > 0 && Number(seconds) <= 900) return Number(seconds) * 1000
  throw new CannotRun(`--${name} takes a number of seconds up to 900, not "${seconds}".`)
}

function rulesNamed(list?: string): Rule[] {
  const names = list?.split(',').map((name) => name.trim())
  const namesOf = ({ name, cure: [recipe] }: Rule): string[] => [name, recipe]
  const all = [...new Set(rules.flatMap(namesOf))].sort()
  const unknown = names?.find((name) => !all.includes(name))
  if (unknown !== undefined)
    throw new CannotRun(`No rule or recipe is named "${unknown}". The names are ${all.join(', ')}.`)
  return rules.filter((rule) => !names || namesOf(rule).some((name) => names.includes(name)))
}
