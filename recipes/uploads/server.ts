import { mkdir } from 'node:fs/promises'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from './create-router.ts'
import { sendUpload } from './download.ts'
import { mountPath } from './mount-path.ts'
import { refuse } from './refuse.ts'
import { deleteUpload, saveUpload } from './store.ts'

const maxBytes = Number(process.env.MAX_UPLOAD_BYTES ?? 1_000_000)
if (!(maxBytes > 0)) throw new Error('MAX_UPLOAD_BYTES must be a byte count')

const folder = 'uploads'
await mkdir(folder, { recursive: true })

const router = createRouter()
// #region upload
router.on('POST', '/files', async (req, res) => {
  const { files } = await saveUpload(req, folder, { maxBytes, maxFiles: 3 })
  res.writeHead(201, {
    'Content-Type': 'application/json',
    Location: `${mountPath(req)}/files/${files[0].id}`,
  })
  res.end(`${JSON.stringify(files)}\n`)
})
// #endregion

// #region download
router.on('GET', '/files/:id', (req, res, { id = '' }) =>
  sendUpload(req, res, folder, id),
)
// #endregion

// #region delete
router.on('DELETE', '/files/:id', async (_req, res, { id = '' }) => {
  if (await deleteUpload(folder, id)) res.writeHead(204).end()
  else refuse(res, 404, 'No such file')
})
// #endregion

const server = createServer(router.handle)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
