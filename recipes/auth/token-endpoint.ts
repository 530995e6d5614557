// OAuth 2's token endpoint. Route POST /token to
// `tokenEndpoint({ clients, accessTokens, refreshTokens })`.
import type { AccessTokens } from './access-tokens.ts'
import type { Account, Accounts } from './accounts.ts'
import { neverStore } from './caching.ts'
import { catchErrors } from './catch-errors.ts'
import type { Listener } from './listener.ts'
import type { RefreshTokens } from './refresh-tokens.ts'
import { STYLE, type Styled, styleOf } from './refuse.ts'
import { sendJson } from './send-json.ts'
import {
  asOAuth,
  oauthError,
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
    if (!chain) throw oauthError('invalid_grant', 'Bad refresh token')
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

  const exchange = catchErrors(async (req, res) => {
    const client = clients.check(...readBasic(req))
    if (!client) throw oauthError('invalid_client', 'Bad id or secret')
    const form = await readParameters(req)
    const grant = grants.get(required(form, 'grant_type'))
    if (!grant) throw oauthError('unsupported_grant_type', 'Unknown grant')
    const { scopes, refreshToken } = grant(client, form)
    sendJson(res, {
      access_token: await accessTokens.issue({ id: client.id, scopes }),
      refresh_token: refreshToken,
      token_type: 'Bearer',
      expires_in: accessTokens.lifetimeSeconds,
      scope: scopes.join(' '),
    })
  })

  return (req, res: Styled) => {
    // Whichever format `handleErrors` chose for the rest of the app.
    res[STYLE] = { ...styleOf(res), format: asOAuth }
    neverStore(res)
    res.setHeader('Pragma', 'no-cache')
    return exchange(req, res)
  }
}

/** What the client asked for, or all that it may have if it did not say. */
function chooseScopes(form: URLSearchParams, allowed: string[]): string[] {
  const asked = form.get('scope')?.match(/[^ ]+/g) ?? allowed
  if (asked.every((scope) => allowed.includes(scope))) {
    return allowed.filter((scope) => asked.includes(scope))
  }
  throw oauthError('invalid_scope', 'That scope is not yours to ask for')
}
