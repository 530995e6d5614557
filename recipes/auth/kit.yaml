imports: |
  import { randomBytes } from 'node:crypto'
  import { AccessTokens } from './access-tokens.ts'
  import { Accounts } from './accounts.ts'
  import { RefreshTokens } from './refresh-tokens.ts'
  import { requireScope } from './require-scope.ts'
  import { sendJson } from './send-json.ts'
  import { tokenEndpoint } from './token-endpoint.ts'
routes: |
  const { TOKEN_KEY } = process.env // Without it, tokens end with the process.
  const accessTokens = new AccessTokens({
    key: TOKEN_KEY ? Buffer.from(TOKEN_KEY, 'base64') : randomBytes(32),
    issuer: 'https://auth.example.com',
    audience: 'https://api.example.com',
  })
  const clients = new Accounts([]) // Nobody gets a token until you list them.
  const refreshTokens = new RefreshTokens()
  router.on('POST', '/token', tokenEndpoint({ clients, accessTokens, refreshTokens }))
  router.on(
    'GET',
    '/caller',
    requireScope((_req, res, { id }) => sendJson(res, { id }), {
      scope: 'read',
      identify: (token) => accessTokens.verify(token),
    }),
  )
