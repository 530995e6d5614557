import { jwtVerify, SignJWT } from 'jose'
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

export class AccessTokens {
  readonly lifetimeSeconds: number
  readonly #options: AccessTokenOptions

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

  // #region verify
  async verify(token: string): Promise<Caller | undefined> {
    const { key, issuer, audience } = this.#options
    try {
      const { payload } = await jwtVerify(token, key, {
        // The token names its own algorithm. Never let it choose.
        algorithms: ['HS256'],
        issuer,
        audience,
        // Without this, a token that has no expiry would last for ever.
        requiredClaims: ['exp'],
      })
      const { sub, scope, exp } = payload
      if (typeof sub !== 'string' || typeof scope !== 'string') return undefined
      return {
        id: sub,
        scopes: scope.split(' '),
        expiresAt: Number(exp) * 1000,
      }
    } catch (error) {
      if (isBadToken(error)) return undefined
      throw error
    }
  }
  // #endregion
}
