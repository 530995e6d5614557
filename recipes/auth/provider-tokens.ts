import { createRemoteJWKSet, type JWTPayload, jwtVerify } from 'jose'
import { isBadToken } from './bad-token.ts'
import { HttpError } from './http-error.ts'
import type { Identify } from './require-scope.ts'

/** How far the provider's clock may be from ours. */
const CLOCK_SECONDS = 30

export interface ProviderOptions {
  /** Where the provider publishes its public keys: its `jwks_uri`. */
  keysUrl: string
  issuer: string
  /** Your API's name at the provider. For Cognito, the app client's id. */
  audience: string
  /** What the provider signs with, such as `['RS256']`. */
  algorithms: string[]
  /** How long to wait for the keys. Default: 5 seconds. */
  timeoutMs?: number
}

/** Checks an identity provider's tokens. Call it once: it caches the keys. */
export function providerTokens(options: ProviderOptions): Identify {
  const { keysUrl, issuer, audience, algorithms, timeoutMs = 5000 } = options
  if (!issuer || !audience) {
    throw new TypeError('Tokens need an issuer and an audience')
  }
  const keys = createRemoteJWKSet(new URL(keysUrl), {
    timeoutDuration: timeoutMs,
  })
  const checks = {
    issuer,
    algorithms,
    requiredClaims: ['exp'],
    clockTolerance: CLOCK_SECONDS,
  }

  return async (token) => {
    try {
      const { payload } = await jwtVerify(token, keys, checks)
      const { sub, exp } = payload
      if (typeof sub !== 'string' || !isFor(audience, payload)) return undefined
      const expiresAt = (Number(exp) + CLOCK_SECONDS) * 1000
      return { id: sub, scopes: scopesOf(payload), expiresAt }
    } catch (cause) {
      if (isBadToken(cause)) return undefined
      // The provider's keys could not be fetched, so the token may be good.
      const headers = { 'Retry-After': '5' }
      throw new HttpError(503, 'Try again later', { cause, headers })
    }
  }
}

function isFor(audience: string, claims: JWTPayload): boolean {
  // Cognito's access tokens usually name a client and no audience.
  const client = claims.token_use === 'access' ? claims.client_id : undefined
  return [claims.aud ?? client].flat().includes(audience)
}

function scopesOf({ scope, scp, roles, sub, oid }: JWTPayload): string[] {
  // Entra gives roles in place of scopes to a program that acts for itself.
  const granted = scope ?? scp ?? (sub === oid ? roles : undefined)
  return [granted]
    .flat()
    .flatMap((names) => (typeof names === 'string' ? names.split(' ') : []))
}
