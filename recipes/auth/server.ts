import { randomBytes } from 'node:crypto'
import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { AccessTokens } from './access-tokens.ts'
import { Accounts, hashSecret } from './accounts.ts'
import { createRouter } from './create-router.ts'
import { linger } from './linger.ts'
import { RefreshTokens } from './refresh-tokens.ts'
import { type Identify, requireScope } from './require-scope.ts'
import { type Client, tokenEndpoint } from './token-endpoint.ts'

// DEMO ACCOUNTS: their secret is public. Load real ones from your database,
// each with a secret from newSecret().
if (process.env.NODE_ENV === 'production') {
  throw new Error('Replace the demo accounts in server.ts first')
}
const secretHash = hashSecret('demo-only')
const apiKeys = new Accounts([
  { id: 'demo-reader', secretHash, scopes: ['read'] },
])
const clients = new Accounts<Client>([
  { id: 'demo-shop', secretHash, scopes: ['read', 'write'] },
  { id: 'demo-till', secretHash, scopes: ['read'], mayRefresh: true },
])

// Without TOKEN_KEY, a restart makes every access token invalid.
const { TOKEN_KEY } = process.env
const accessTokens = new AccessTokens({
  key: TOKEN_KEY ? Buffer.from(TOKEN_KEY, 'base64') : randomBytes(32),
  issuer: 'https://auth.example.com',
  audience: 'https://books.example.com',
})
const refreshTokens = new RefreshTokens()

function say(res: ServerResponse, line: string): void {
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  res.end(`${line}\n`)
}

const router = createRouter()

// #region books
const identify: Identify = async (token) =>
  apiKeys.checkKey(token) ?? accessTokens.verify(token)

const listBooks = requireScope(
  (_req, res, caller) => say(res, `Books for ${caller.id}`),
  { scope: 'read', identify },
)
const addBook = requireScope(
  (_req, res, caller) => say(res, `Added by ${caller.id}`),
  { scope: 'write', identify },
)
router.on('GET', '/books', listBooks)
router.on('POST', '/books', addBook)
// #endregion

router.on(
  'POST',
  '/token',
  tokenEndpoint({ clients, accessTokens, refreshTokens }),
)

const server = createServer(linger(router.handle))

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
