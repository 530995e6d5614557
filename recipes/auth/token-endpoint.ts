// OAuth 2's token endpoint. Route POST /token to
// `tokenEndpoint({ clients, accessTokens, refreshTokens })`.
import type { IncomingMessage } from 'node:http'
import type { AccessTokens } from './access-tokens.ts'
import type { Account, Accounts } from './accounts.ts'
import { neverStore } from './caching.ts'
import { discardBody } from './linger.ts'
import type { RefreshTokens } from './refresh-tokens.ts'
import type { Listener } from './require-scope.ts'
import {
  OAuthError,
  readBasic,
  readParameters,
  required,
} from './token-request.ts'

export interface Client extends Account {
  /** Off by default, as RFC 6749, section 4.4.3 advises for this grant. */
  mayRefresh?: boolean
}

export interface TokenEndpointOptions {
  clients: Accounts<Client>
  accessTokens: AccessTokens
  refreshTokens: RefreshTokens
}

interface Grant {
  scopes: string[]
  refreshToken?: string
}

/** Answers OAuth 2's `client_credentials` and `refresh_token` grants. */
export function tokenEndpoint(options: TokenEndpointOptions): Listener {
  const { clients, accessTokens, refreshTokens } = options

  function start(client: Client, form: URLSearchParams): Grant {
    const scopes = chooseScopes(form, client.scopes)
    if (!client.mayRefresh) return { scopes }
    const refreshToken = refreshTokens.issue({ id: client.id, scopes })
    return { scopes, refreshToken }
  }

  function refresh(client: Client, form: URLSearchParams): Grant {
    const token = required(form, 'refresh_token')
    const chain = refreshTokens.redeem(client.id, token)
    if (!chain) throw new OAuthError('invalid_grant', 'Bad refresh token')
    // The client may have lost a scope since the chain began.
    const allowed = chain.scopes.filter((one) => client.scopes.includes(one))
    // In this order, so that a mistyped scope does not spend the token.
    const scopes = chooseScopes(form, allowed)
    return { scopes, refreshToken: chain.rotate() }
  }

  const grants = new Map([
    ['client_credentials', start],
    ['refresh_token', refresh],
  ])

  async function exchange(req: IncomingMessage): Promise<object> {
    const client = clients.check(...readBasic(req))
    if (!client) throw new OAuthError('invalid_client', 'Bad id or secret', 401)
    const form = await readParameters(req)
    const grant = grants.get(required(form, 'grant_type'))
    if (!grant) throw new OAuthError('unsupported_grant_type', 'Unknown grant')
    const { scopes, refreshToken } = grant(client, form)
    return {
      access_token: await accessTokens.issue({ id: client.id, scopes }),
      refresh_token: refreshToken,
      token_type: 'Bearer',
      expires_in: accessTokens.lifetimeSeconds,
      scope: scopes.join(' '),
    }
  }

  return async (req, res) => {
    const body = await exchange(req).catch((error: unknown) => {
      if (!(error instanceof OAuthError)) throw error
      discardBody(req) // Some refusals come before the body is read.
      res.statusCode = error.status
      if (error.status === 401) {
        res.setHeader('WWW-Authenticate', 'Basic realm="token"')
      }
      return { error: error.code, error_description: error.message }
    })
    res.setHeader('Content-Type', 'application/json')
    neverStore(res)
    res.setHeader('Pragma', 'no-cache')
    res.end(`${JSON.stringify(body)}\n`)
  }
}

/** What the client asked for, or all that it may have if it did not say. */
function chooseScopes(form: URLSearchParams, allowed: string[]): string[] {
  const asked = form.get('scope')?.match(/[^ ]+/g) ?? allowed
  if (asked.every((scope) => allowed.includes(scope))) {
    return allowed.filter((scope) => asked.includes(scope))
  }
  throw new OAuthError('invalid_scope', 'That scope is not yours to ask for')
}
