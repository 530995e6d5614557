import { mkdir } from 'node:fs/promises'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from './create-router.ts'
import { sendUpload } from './download.ts'
import { saveUpload } from './store.ts'

const folder = 'received'
await mkdir(folder, { recursive: true })

const router = createRouter()
router.on('POST', '/files', async (req, res) => {
  const limits = { maxBytes: 10_000_000, maxFiles: 1 }
  const { files } = await saveUpload(req, folder, limits)
  res.writeHead(201).end(`/files/${files[0].id}\n`)
})
router.on('GET', '/files/:id', (req, res, { id = '' }) =>
  sendUpload(req, res, folder, id),
)

const server = createServer(router.handle)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
