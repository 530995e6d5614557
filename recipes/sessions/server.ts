import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from './create-router.ts'
import { linger } from './linger.ts'
import { login } from './login.ts'
import { requireLogin, userOf, withSession } from './middleware.ts'
import { refuse } from './refuse.ts'
import { reply } from './reply.ts'
import { Sessions } from './sessions.ts'

// DEMO ACCOUNT: its password, demo-only, is public. Look real ones up in your
// database, each with a hash from hashPassword().
if (process.env.NODE_ENV === 'production') {
  throw new Error('Replace the demo account in server.ts first')
}
const DEMO_HASH =
  'scrypt:32768:8:3:bxnc8uoSXJ9HPudXut9xGA:' +
  'FAD8R-Mq0fqyT40YWYHlh6NZOOAJIUWyZECGAWGAQpA'
const hashes = new Map([['demo', DEMO_HASH]])

const sessions = new Sessions()

// #region guard
const members = createRouter()
members.on('GET', '/account', (req, res) =>
  reply(res, 200, `You are ${userOf(req)}`),
)
members.on('GET', '/orders', (_req, res) => reply(res, 200, 'No orders yet'))

// Any path that is not listed as public goes through the guard.
const guarded = requireLogin(members.handle)
const anyone = createRouter((req, res, status) =>
  status === 405 ? refuse(res, 405) : guarded(req, res),
)
anyone.on('GET', '/', (_req, res) => reply(res, 200, 'Home'))
// #endregion
// #region login
anyone.on(
  'POST',
  '/login',
  login({ sessions, findHash: (user) => hashes.get(user) }),
)
anyone.on('POST', '/logout', async (req, res) => {
  await sessions.end(req, res)
  reply(res, 200, 'Goodbye')
})

const server = createServer(linger(withSession(anyone.handle, { sessions })))
// #endregion

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
