import { hash } from 'node:crypto'
import { type CryptoKey, type JWTPayload, jwtVerify, SignJWT } from 'jose'
import type { Caller } from './accounts.ts'
import { isBadToken } from './bad-token.ts'

export interface AccessTokenOptions {
  /** At least 32 random bytes. Whoever has them can make any token. */
  key: Uint8Array
  /** Who makes the tokens. */
  issuer: string
  /** Which API they are for. */
  audience: string
  /** Default: 5 minutes. */
  lifetimeSeconds?: number
}

const MAX_REMEMBERED = 10_000

export class AccessTokens {
  readonly lifetimeSeconds: number
  readonly #options: AccessTokenOptions
  /** The claims of tokens that have passed, by the hash of the whole token. */
  readonly #passed = new Map<string, JWTPayload>()
  #signingKey: CryptoKey | undefined

  constructor(options: AccessTokenOptions) {
    if (options.key.length < 32) {
      throw new RangeError('The signing key must be at least 32 bytes')
    }
    if (!options.issuer || !options.audience) {
      throw new TypeError('Tokens need an issuer and an audience')
    }
    this.#options = options
    this.lifetimeSeconds = options.lifetimeSeconds ?? 300
  }

  // #region issue
  issue({ id, scopes }: Caller): Promise<string> {
    const { key, issuer, audience } = this.#options
    return new SignJWT({ scope: scopes.join(' ') })
      .setProtectedHeader({ alg: 'HS256' })
      .setSubject(id)
      .setIssuer(issuer)
      .setAudience(audience)
      .setIssuedAt()
      .setExpirationTime(`${this.lifetimeSeconds}s`)
      .sign(key)
  }
  // #endregion

  async verify(token: string): Promise<Caller | undefined> {
    const { sub, scope, exp } = (await this.#claimsOf(token)) ?? {}
    if (typeof sub !== 'string' || typeof scope !== 'string') return undefined
    return { id: sub, scopes: scope.split(' '), expiresAt: Number(exp) * 1000 }
  }

  /** A client sends one token many times, and only time can spoil it. */
  async #claimsOf(token: string): Promise<JWTPayload | undefined> {
    const id = hash('sha256', token, 'base64')
    const known = this.#passed.get(id)
    if (known && Date.now() < Number(known.exp) * 1000) return known
    const claims = await this.#check(token)
    if (this.#passed.size >= MAX_REMEMBERED) this.#passed.clear()
    if (claims) this.#passed.set(id, claims)
    return claims
  }

  // #region verify
  async #check(token: string): Promise<JWTPayload | undefined> {
    const { issuer, audience } = this.#options
    this.#signingKey ??= await importKey(this.#options.key)
    try {
      // #region checks
      const { payload } = await jwtVerify(token, this.#signingKey, {
        // The token names its own algorithm. Never let it choose.
        algorithms: ['HS256'],
        issuer,
        audience,
        // Without this, a token that has no expiry would last for ever.
        requiredClaims: ['exp'],
      })
      // #endregion
      return payload
    } catch (error) {
      if (isBadToken(error)) return undefined
      throw error
    }
  }
  // #endregion
}

/** Given plain bytes, jose would do this again for each token. */
function importKey(key: Uint8Array): Promise<CryptoKey> {
  const bytes = new Uint8Array(key)
  const hmac = { name: 'HMAC', hash: 'SHA-256' }
  return crypto.subtle.importKey('raw', bytes, hmac, false, ['verify'])
}
