import { mkdirSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { cors } from '../cors/cors.ts'
import { handleErrors } from '../errors/handle-errors.ts'
import { HttpError } from '../errors/http-error.ts'
import { gracefulShutdown } from '../graceful-shutdown/shutdown.ts'
import { compress } from '../gzip/compress.ts'
import { defaultHeaders, sendJson } from '../headers/headers.ts'
import { accessLog } from '../logging/access-log.ts'
import { linger } from '../request-body/linger.ts'
import { withContext } from '../request-context/context.ts'
import { createLog } from '../request-context/log.ts'
import { Router } from '../routing/router.ts'
import { withSession } from '../sessions/middleware.ts'
import { Sessions } from '../sessions/sessions.ts'
import { sqliteSessions } from '../sessions/sqlite-sessions.ts'
import { openDatabase } from '../sqlite/database.ts'
import { Channels } from '../sse/channels.ts'
import { accountRoutes } from './account-routes.ts'
import { fileRoutes } from './file-routes.ts'
import { migrations } from './migrations.ts'
import { noteRoutes } from './note-routes.ts'
import { Notes } from './notes.ts'
import { settingsOrExit } from './settings.ts'

const settings = settingsOrExit(process.env)
const folder = join(settings.DATA_FOLDER, 'files')
mkdirSync(folder, { recursive: true, mode: 0o700 })

const db = openDatabase(join(settings.DATA_FOLDER, 'notes.db'), migrations)
const sessions = new Sessions({ store: sqliteSessions(db) })
const channels = new Channels()
const parts = { notes: new Notes(db), channels, folder, settings }

const router = new Router()
  .mount('/', accountRoutes(db, sessions, settings))
  .mount('/', noteRoutes(parts))
  .mount('/', fileRoutes(parts))
  .on('GET', '/live', (_req, res) => sendJson(res, { live: true }))
  .on('GET', '/ready', (_req, res) => {
    if (!shutdown.ready) throw new HttpError(503, 'The server is stopping')
    sendJson(res, { ready: true })
  })

// #region layers
const origins = [settings.FRONT_END]
const output = process.stdout

let app = withSession(router.handle, { sessions, trustedOrigins: origins })
app = cors(app, {
  origins,
  credentials: true,
  methods: ['PUT', 'DELETE'],
  headers: ['Content-Type', 'Last-Event-ID'],
  expose: ['Location', 'Retry-After', 'X-Request-Id'],
})
app = handleErrors(app, { output })
app = defaultHeaders(app)
app = compress(app)
app = linger(app)
app = withContext(app)
app = accessLog(app, {
  format: 'json',
  output,
  trustedProxies: settings.TRUSTED_PROXIES,
})
// #endregion

// Longer than a load balancer's usual minute, so that it closes first.
const server = createServer({ keepAliveTimeout: 65_000 }, app)

// #region stop
const shutdown = gracefulShutdown(server, {
  delayMs: settings.SHUTDOWN_DELAY_MS,
  log: createLog('notes', { output }),
  endStreams: () => channels.close(),
  cleanUp: () => db.close(),
})
// #endregion

server.listen(settings.PORT, settings.HOST, () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
