import { randomBytes } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { AccessTokens } from './access-tokens.ts'
import { Accounts, hashSecret, newSecret } from './accounts.ts'
import { createRouter } from './create-router.ts'
import { RefreshTokens } from './refresh-tokens.ts'
import { type Identify, requireScope } from './require-scope.ts'
import { tokenEndpoint } from './token-endpoint.ts'

// In place of your database: one client, with a new secret at each start.
const secret = newSecret()
writeFileSync('cookbook-demo.secret', secret, { mode: 0o600 })
const clients = new Accounts([
  { id: 'shop', secretHash: hashSecret(secret), scopes: ['read'] },
])

const { TOKEN_KEY } = process.env
const accessTokens = new AccessTokens({
  key: TOKEN_KEY ? Buffer.from(TOKEN_KEY, 'base64') : randomBytes(32),
  issuer: 'https://auth.example.com',
  audience: 'https://api.example.com',
})
const refreshTokens = new RefreshTokens()

// For an identity provider, use providerTokens from './provider-tokens.ts'.
const identify: Identify = (token) => accessTokens.verify(token)
const hello = requireScope((_req, res, { id }) => res.end(`Hello, ${id}\n`), {
  scope: 'read',
  identify,
})

const router = createRouter()
router.on(
  'POST',
  '/token',
  tokenEndpoint({ clients, accessTokens, refreshTokens }),
)
router.on('GET', '/hello', hello)

const server = createServer(router.handle)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
