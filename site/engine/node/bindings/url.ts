// Node's URL parser follows the standard more closely than Chromium's, and so does whatwg-url.
import { URL as Standard } from 'whatwg-url'
import { browser } from '../browser.ts'
import { codedError } from '../errors.ts'
import { refusal, refuse } from '../output.ts'

const absent = 2 ** 32 - 1
/** In the order of Node's numbers for them. */
const schemes = ['http:', 'other', 'https:', 'ws:', 'ftp:', 'wss:', 'file:']
const parts = 'protocol host hostname port username password pathname search hash href'.split(' ')

// whatwg-url's types lack this method.
const parse = (input: string, base?: string): Standard | null =>
  (Standard as unknown as { parse: typeof parse }).parse(input, base)

const urlComponents = new Uint32Array(9)

/** Node's URL keeps only the whole text, and where in it each part lies. */
function publish({
  href,
  protocol,
  username,
  password,
  hostname,
  port,
  pathname,
}: Standard): string {
  const hasHost = href.startsWith('//', protocol.length)
  const usernameEnd = protocol.length + (hasHost ? 2 : 0) + username.length
  const hostStart = usernameEnd + (password ? password.length + 1 : 0)
  const hostEnd = hostStart + (username || password ? 1 : 0) + hostname.length
  const hash = href.indexOf('#')
  const beforeHash = hash === -1 ? href : href.slice(0, hash)
  const search = beforeHash.indexOf('?')
  const pathStart = (search === -1 ? beforeHash.length : search) - pathname.length
  const scheme = schemes.includes(protocol) ? schemes.indexOf(protocol) : 1
  const portNumber = port ? Number(port) : absent
  urlComponents.set([
    protocol.length,
    usernameEnd,
    hostStart,
    hostEnd,
    portNumber,
    pathStart,
    search,
    hash,
    scheme,
  ])
  return href
}

export const url = {
  urlComponents,
  parse(input: string, base?: string, raise?: boolean): string | undefined {
    const parsed = parse(input, base)
    if (parsed) return publish(parsed)
    if (!raise) return undefined
    throw codedError(
      TypeError,
      'ERR_INVALID_URL',
      'Invalid URL',
      base === undefined ? { input } : { input, base },
    )
  },
  canParse: (input: string, base?: string): boolean => Standard.canParse(input, base),
  update(href: string, action: number, value: string): string | false {
    const parsed = new Standard(href)
    const part = parts[action] as string
    if (part === 'href' && !Standard.canParse(value)) return false
    return publish(Object.assign(parsed, { [part]: value }))
  },
  pathToFileURL(path: string): string {
    const escapeOne = (it: string): string =>
      `%${it.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`
    return publish(new Standard(`file://${path.replace(/[%\t\n\r "#?[\\\]^|~]/g, escapeOne)}`))
  },
  format(href: string, hash: boolean, unicode: boolean, search: boolean, login: boolean): string {
    if (unicode) refuse('Formatting a URL in Unicode')
    const parsed = new Standard(href)
    if (!hash) parsed.hash = ''
    if (!search) parsed.search = ''
    if (!login) parsed.username = parsed.password = ''
    return parsed.href
  },
  getOrigin: (href: string): string | undefined => parse(href)?.origin,
  domainToASCII: (domain: string): string => parse(`ws://${domain}`)?.hostname ?? '',
}

export const urlPattern = { URLPattern: browser.URLPattern ?? refusal('URLPattern') }
