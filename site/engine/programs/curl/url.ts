// URLs as curl reads them, which is not as browsers do: it escapes little and refuses spaces.
import type { Bytes } from '../../system/bytes.ts'
import { CurlError } from './errors.ts'

export interface Url {
  scheme: Bytes
  user?: Bytes
  password?: Bytes
  /** An IPv6 address is in brackets. */
  host: Bytes
  port?: number
  path: Bytes
  query?: Bytes
  fragment?: Bytes
}

export interface UrlRules {
  keepDots?: boolean
  /** A redirect's target may hold spaces. */
  allowSpaces?: boolean
}

/** The schemes that the real curl speaks. */
export const knownScheme =
  /^(dict|file|(ftp|gopher|http|imap|ldap|pop3|smb|smtp)s?|mqtt|rtmp(t?[es]?)|rtsp|scp|[st]ftp|telnet)$/

export class BadUrl extends CurlError {
  /** What is wrong with the URL. curl shows it only when the URL came from a redirect. */
  readonly reason: Bytes

  constructor(reason: Bytes) {
    super(3)
    this.reason = reason
  }
}

export function parseUrl(text: Bytes, { keepDots, allowSpaces }: UrlRules = {}): Url {
  const [, given, slashes = '', authority = '', path = '', query, fragment] =
    /^(?:([a-z\d+.-]{1,40}):(\/+))?([^/?#]*)([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is.exec(text) ?? []
  const scheme = given?.toLowerCase()
  if (scheme === 'file') return { scheme, host: '', path }
  if (slashes.length > 3) throw new BadUrl('Unsupported number of slashes following scheme')
  if (!authority) throw new BadUrl('No host part in the URL')
  const [, user, password, name = '', port] =
    /^(?:([^:@]*)(?::([^@]*))?@)?(\[[^\]]*\](?=:|$)|[^:]*)(?::(.*))?$/s.exec(authority) ?? []
  const junk = allowSpaces ? /[^ -~\x80-\xff]/ : /[^!-~\x80-\xff]/
  for (const [part, value] of Object.entries({ fragment, query, path, user, password })) {
    if (junk.test(value ?? '')) throw new BadUrl(`Bad ${part}`)
  }
  if (port === '' ? !scheme : port && !(/^\d+$/.test(port) && Number(port) < 65_536)) {
    throw new BadUrl('Port number was not a decimal number between 0 and 65535')
  }
  const host = parseHost(name)
  return {
    scheme: scheme ?? /^(ftp|dict|ldap|imap|smtp|pop3)\./.exec(host.toLowerCase())?.[1] ?? 'http',
    user,
    password,
    host,
    port: port ? Number(port) : undefined,
    path: keepDots ? path || '/' : removeDots(path),
    query,
    fragment,
  }
}

function parseHost(name: Bytes): Bytes {
  if (!name) throw new BadUrl('No host part in the URL')
  const standard = URL.parse(`http://${name.replace(/%.+\]$/, ']')}`)?.hostname
  if (name.startsWith('[')) {
    if (!standard || /[^\w:.%[\]]/.test(name)) throw new BadUrl('Bad IPv6 address')
    return standard.length < name.length && !name.includes('%') ? standard : name
  }
  // Short and hexadecimal forms of an IPv4 address, such as 127.1.
  if (standard && /^((\d+|0x[\da-f]+)(\.(?!$)|$))+$/i.test(name)) return standard
  const host = percentDecode(name)
  if (/[^!-~\x80-\xff]|[/:#?!@{}[\]\\$'"^`*<>=;,+&()]/.test(host)) throw new BadUrl('Bad hostname')
  return host
}

function removeDots(path: Bytes): Bytes {
  const kept: Bytes[] = []
  for (const segment of path
    .replace(/\/\.\.?$/, '$&/')
    .split('/')
    .slice(1)) {
    if (segment === '..') kept.pop()
    else if (segment !== '.') kept.push(segment)
  }
  return `/${kept.join('/')}`
}

export function formatUrl(url: Url): Bytes {
  const { scheme, user, password, host, port, path, query, fragment } = url
  const login = (user ?? '') + (password === undefined ? '' : `:${password}`)
  const authority = (user === undefined ? '' : `${login}@`) + host
  const end = (query ? `?${query}` : '') + (fragment ? `#${fragment}` : '')
  return `${scheme}://${authority}${port === undefined ? '' : `:${port}`}${path}${end}`
}

function isAbsolute(location: Bytes): boolean {
  return /^[a-z\d+.-]{1,40}:/i.test(location)
}

/** Where a `Location` header leads. With `escaping`, an absolute one is escaped as others are. */
export function resolveUrl(base: Url, location: Bytes, rules: UrlRules, escaping: boolean): Url {
  if (isAbsolute(location) && !/^[^:]+:\//.test(location)) {
    throw new BadUrl('Unsupported number of slashes following scheme')
  }
  let text = location
  if (location.startsWith('//')) {
    text = `${base.scheme}://${location.slice(2).replace(/[/?].*/s, escapeTarget)}`
  } else if (!isAbsolute(location)) {
    let { path } = base
    if (location.startsWith('/')) path = ''
    else if (!location.startsWith('?')) {
      const [steps = ''] = /^(\.\/)?(\.\.\/)*/.exec(location) ?? []
      path = path.replace(/[^/]*$/, '')
      for (const _ of steps.matchAll(/\.\./g)) path = path.replace(/[^/]*\/$/, '') || '/'
      text = location.slice(steps.length)
    }
    text = formatUrl({ ...base, path, query: '', fragment: '' }) + escapeTarget(text)
  }
  const url = parseUrl(text, rules)
  if (!escaping && isAbsolute(location)) return url
  const query = url.query && escapeTarget(`?${url.query}`).slice(1)
  return { ...url, path: escapeTarget(url.path), query }
}

/** Escapes spaces and bytes beyond ASCII in a path, and in a query if one follows. */
export function escapeTarget(target: Bytes): Bytes {
  const plussed = target.replace(/\?.*/s, (query) => query.replaceAll(' ', '+'))
  return percentEncode(plussed, /[ \x80-\xff]/g)
}

/** In lower case, as curl does inside URLs. By default it escapes all that is not unreserved. */
export function percentEncode(bytes: Bytes, which = /[^\w.~-]/g): Bytes {
  return bytes.replace(which, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`)
}

export function percentDecode(bytes: Bytes): Bytes {
  return bytes.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
}

export function lowerEscapes(bytes: Bytes): Bytes {
  return bytes.replace(/%[\da-f]{2}/gi, (escaped) => escaped.toLowerCase())
}
