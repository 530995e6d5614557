// The cookie engine: which cookies are kept, and which go with a request.
import type { Bytes } from '../../../system/bytes.ts'
import { nowInSeconds } from '../dates.ts'
import type { Printer } from '../printer.ts'
import { isAddress } from './resolver.ts'

export interface Cookie {
  name: Bytes
  value: Bytes
  domain?: Bytes
  /** Whether it also goes to subdomains. */
  isWide?: boolean
  path?: Bytes
  /** A jar's line may leave the path out. curl shows that as `/`, and matches it as an empty one. */
  lacksPath?: boolean
  secure?: boolean
  httpOnly?: boolean
  /** In seconds, or 0 for the session. Any 64-bit number can come out in the jar. */
  expires: bigint
  /** Whether a server set it during this command. */
  isLive?: boolean
}

/** Where a request goes. */
export interface Site {
  host: Bytes
  path: Bytes
}

export class CookieJar {
  /** The oldest comes first. */
  #cookies: Cookie[] = []
  readonly #printer: Printer

  constructor(printer: Printer) {
    this.#printer = printer
  }

  dropExpired(): void {
    const now = nowInSeconds()
    this.#cookies = this.#cookies.filter(({ expires }) => !expires || expires >= now)
  }

  /** The newest comes first. */
  all(): Cookie[] {
    this.dropExpired()
    return this.#cookies.toReversed()
  }

  for({ host, path }: Site): Cookie[] {
    const lengths = (cookie: Cookie, other: Cookie, key: 'path' | 'domain' | 'name'): number =>
      (other[key]?.length ?? 0) - (cookie[key]?.length ?? 0)
    return this.all()
      .filter((cookie) => (!cookie.secure || isSecure(host)) && suitsHost(cookie, host))
      .filter((cookie) => `${path}/`.startsWith(`${scopeOf(cookie) ?? ''}/`.replace(/^\/\/$/, '/')))
      .slice(-150)
      .sort((a, b) => lengths(a, b, 'path') || lengths(a, b, 'domain') || lengths(a, b, 'name'))
  }

  add(cookie: Cookie): void {
    const { name, value, domain, path, isWide, isLive, expires } = cookie
    if (!isAllowedName(cookie)) return
    if (isLive) this.dropExpired()
    const index = this.#cookies.findIndex(
      (old) =>
        isSame(old.name, name) &&
        isSame(old.domain, domain) &&
        isSame(scopeOf(old), scopeOf(cookie)) &&
        old.isWide === isWide,
    )
    const old = this.#cookies[index]
    if (old?.isLive && !isLive) return
    this.#cookies[old ? index : this.#cookies.length] = cookie
    if (!isLive) return
    const where = `for domain ${domain}, path ${path}, expire ${expires}`
    this.#printer.info(`${old ? 'Replaced' : 'Added'} cookie ${name}="${value}" ${where}`)
  }
}

/** The prefixes `__Secure-` and `__Host-` make demands of a cookie. */
export function isAllowedName({ name, secure, path, isWide }: Cookie): boolean {
  if (/^__host-/i.test(name) && (path !== '/' || isWide)) return false
  return secure || !/^__(secure|host)-/i.test(name)
}

/** Its path, without quotes or a last slash. */
function scopeOf({ path, lacksPath }: Cookie): Bytes | undefined {
  if (lacksPath) return '/'
  const bare = path?.replace(/^"|"$/g, '')
  return bare === undefined || bare.startsWith('/') ? bare?.replace(/\/$/, '') : '/'
}

function suitsHost({ domain, isWide }: Cookie, host: Bytes): boolean {
  // curl groups cookies by their domain's last two labels, and puts one with no domain among those
  // for IP addresses.
  if (domain === undefined) return isAddress(host)
  const coversMore = isWide && domain.includes('.') && !isAddress(host)
  return coversMore ? isWithin(host, domain) : isSame(host, domain)
}

export function isSecure(host: Bytes): boolean {
  return /^(localhost|127\.0\.0\.1|::1)$/i.test(host)
}

export function isWithin(host: Bytes, domain: Bytes): boolean {
  return `.${host}`.toLowerCase().endsWith(`.${domain}`.toLowerCase())
}

export function isSame(one: Bytes | undefined, other: Bytes | undefined): boolean {
  return one?.toLowerCase() === other?.toLowerCase()
}
