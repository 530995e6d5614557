// Puts a verdict into words and a command. Whatever a server sent is made harmless on the way.
import { visible } from '../core/text/visible.ts'
import { shellQuote } from '../core/text/words.ts'
import { pathOf, type Reply } from './client.ts'
import type { Options } from './options.ts'
import type { Rule, Trial, Verdict } from './rule.ts'
import { curePath } from './rules.ts'

export interface Finding {
  rule: string
  result: Verdict['result']
  recipe: string
  /** Of the section that has the cure. */
  url: string
  detail: string
  repeat: string
}

export interface Home {
  /** How the probe is run, such as `node probe.mjs`. */
  command: string
  site: string
}

const hiddenLogIn = '"$LOGIN"'
const telling =
  /^(content-(type|length|encoding)|allow|vary|etag|location|cache-control|set-cookie|keep-alive|access-control-allow-\w+)$/
const short = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most)}…` : text

export const asOneLine = (text: string): string => visible(text.replace(/\s+/g, ' ').trim())

export function findingOf(
  rule: Rule,
  verdict: Verdict,
  last: Trial['last'],
  options: Options,
  home: Home,
): Finding {
  // A report gets passed on, so it names a variable in place of a log-in, and of each header's value.
  const shown = withoutLogIn(verdict.shownBy ?? last, options)
  const secrets = Object.keys(options.target.headers).map((name) => {
    const variable = name.toUpperCase().replace(/\W/g, '_')
    return `${shellQuote(name)}": $${variable}"`
  })
  const again = [
    home.command,
    ...options.again.map(shellQuote),
    ...secrets.map((it) => `--header ${it}`),
    '--only',
    rule.name,
  ]
  const isPlain = shown && 'ask' in shown
  const evidence = shown && verdict.result !== 'pass' ? describe(shown) : []
  return {
    rule: rule.name,
    result: verdict.result,
    recipe: rule.cure[0],
    url: new URL(curePath(rule), home.site.replace(/\/?$/, '/')).href,
    detail: [verdict.why || rule.about, ...evidence].map(asOneLine).join('\n'),
    repeat: visible((isPlain ? curlFor(shown, secrets) : again).join(' ')),
  }
}

function withoutLogIn(shown: Trial['last'], { target }: Options): Trial['last'] {
  if (!shown || !('ask' in shown) || !target.logIn || shown.ask.body !== target.logIn) return shown
  return { ...shown, ask: { ...shown.ask, body: hiddenLogIn } }
}

function describe(shown: NonNullable<Trial['last']>): string[] {
  if (!('ask' in shown)) {
    const { text, ending } = shown.connection
    const [line = ''] = text.split('\r\n', 1)
    const got = [short(line, 100) || 'no answer', shown.connection.header('keep-alive')].filter(
      Boolean,
    )
    return [
      `Sent: ${shown.sent}`,
      `Got: ${got.join(', Keep-Alive: ')}${ending ? `, and the connection was ${ending}` : ''}`,
    ]
  }
  const { ask, status, headers, body, trouble } = shown
  const fields = (all: [string, unknown][]): string[] =>
    all.map(([name, value]) => `${name}: ${short(`${value}`, 100)}`)
  const cookies = headers['set-cookie']?.map((cookie) => cookie.replace(/=[^;]*/, '=…'))
  const told = Object.entries({ ...headers, ...(cookies && { 'set-cookie': cookies }) }).filter(
    ([name]) => telling.test(name),
  )
  // A success may hold private data, and only an error's body is evidence.
  const excerpt =
    status >= 400 && !headers['content-encoding']
      ? short(String(body.subarray(0, 2000)).replace(/\s+/g, ' '), 240)
      : ''
  return [
    `Sent: ${[`${ask.method ?? 'GET'} ${pathOf(ask)}`, ...fields(Object.entries(ask.headers ?? {})), ask.body].filter(Boolean).join(' | ')}`,
    `Got: ${[status || `no answer (${trouble})`, ...fields(told), excerpt].filter(Boolean).join(' | ')}`,
  ]
}

function curlFor({ ask }: Reply, secrets: string[]): string[] {
  const { method = 'GET', headers = {}, body } = ask
  const isStream = headers.accept === 'text/event-stream'
  const words = [
    ...(method === 'HEAD' ? ['-I'] : ['-i']),
    ...(['GET', 'HEAD'].includes(method) ? [] : ['-X', method]),
    ...(isStream ? ['-N', '--max-time', '5'] : []),
    ...(headers['accept-encoding'] ? ['--compressed'] : []),
    ...Object.entries(headers).flatMap((field) => ['-H', field.join(': ')]),
    ...(body === undefined ? [] : ['-d', body]),
    ...(ask.path ? ['--path-as-is'] : []),
    '-g',
    ask.url.origin + pathOf(ask),
  ]
  return [
    'curl',
    ...secrets.map((it) => `-H ${it}`),
    ...words.map((word) => (word === hiddenLogIn ? word : shellQuote(word))),
  ]
}

export function formatFinding({ rule, result, detail, repeat, url }: Finding): string {
  const [why, ...evidence] = detail.split('\n')
  // A rule that was not tried has nothing to show or to repeat.
  const more = evidence.length > 0 ? [...evidence, `Repeat: ${repeat}`, `Cure: ${url}`] : []
  return [`${result.padEnd(9)}${rule}: ${why}`, ...more.map((line) => `         ${line}`)].join(
    '\n',
  )
}
