// The recipes' pieces, on the routes that faulty-server.ts gets wrong.
import { createServer } from 'node:http'
import { join } from 'node:path'
import { cors } from '../../../recipes/cors/cors.ts'
import { gracefulShutdown } from '../../../recipes/graceful-shutdown/shutdown.ts'
import { compress } from '../../../recipes/gzip/compress.ts'
import { defaultHeaders, sendJson } from '../../../recipes/headers/headers.ts'
import { collapseSlashes } from '../../../recipes/raw-paths/redirects.ts'
import { HttpError } from '../../../recipes/request-body/http-error.ts'
import { linger } from '../../../recipes/request-body/linger.ts'
import { readJson } from '../../../recipes/request-body/read-json.ts'
import { Router } from '../../../recipes/routing/router.ts'
import { Channel } from '../../../recipes/sse/channel.ts'
import { staticFiles } from '../../../recipes/static-files/static-files.ts'

const channel = new Channel()
const router = new Router()
  .on('GET', '/', (_req, res) => {
    res.setHeader('Set-Cookie', 'id=a-secret; HttpOnly; SameSite=Lax')
    sendJson(res, Array(300).fill('Zoë and milk'))
  })
  .on('GET', '/half', async (_req, res) => {
    res.flushHeaders()
    await new Promise((sent) => res.write('Half', sent))
    throw new Error('The rest has failed')
  })
  .on('POST', '/json', async (req, res) => {
    if (!(await readJson(req))) throw new HttpError(422, 'Send an object')
    res.writeHead(204).end()
  })
  .on('GET', '/events', (req, res) => channel.subscribe(req, res))

const root = join(import.meta.dirname, '../../../recipes/static-files/public')
const site = collapseSlashes(staticFiles(router.handle, { root, prefix: '/static' }))
const app = cors(site, { origins: ['https://probe.invalid'] })
const server = createServer({ keepAliveTimeout: 65_000 }, linger(compress(defaultHeaders(app))))
gracefulShutdown(server, { endStreams: () => channel.close() })
server.listen(Number(process.env.PORT), '127.0.0.1')
