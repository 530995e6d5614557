import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { DatabaseSync } from 'node:sqlite'
import { createRouter } from './create-router.ts'
import { linger } from './linger.ts'
import { login, signUp } from './login.ts'
import { requireLogin, userOf, withSession } from './middleware.ts'
import { reply } from './reply.ts'
import { Sessions } from './sessions.ts'
import { sqliteSessions } from './sqlite-sessions.ts'

// #region store
// The timeout is how long to wait while another process is writing.
const db = new DatabaseSync('app.db', { timeout: 1000 })
const sessions = new Sessions({ store: sqliteSessions(db) })
// #endregion

db.exec('CREATE TABLE IF NOT EXISTS users (name TEXT PRIMARY KEY, hash TEXT)')
const select = db.prepare('SELECT hash FROM users WHERE name = ?')
const insert = db.prepare('INSERT OR IGNORE INTO users VALUES (?, ?)')
const findHash = (user: string) => select.get(user)?.hash?.toString()
const addAccount = (user: string, hash: string) =>
  insert.run(user, hash).changes > 0

const me = requireLogin((req, res) => reply(res, 200, `You are ${userOf(req)}`))

const router = createRouter()
router.on('GET', '/me', me)
router.on('POST', '/signup', signUp({ sessions, addAccount }))
router.on('POST', '/login', login({ sessions, findHash }))
router.on('POST', '/logout', async (req, res) => {
  await sessions.end(req, res)
  reply(res, 200, 'Goodbye')
})

const server = createServer(linger(withSession(router.handle, { sessions })))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
