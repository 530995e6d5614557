imports: |
  import { mkdir } from 'node:fs/promises'
  import { sendUpload } from './download.ts'
  import { sendJson } from './send-json.ts'
  import { saveUpload } from './store.ts'
routes: |
  await mkdir('received', { recursive: true })
  router.on('POST', '/uploads', async (req, res) => {
    const { files } = await saveUpload(req, 'received', { maxBytes: 10_000_000 })
    sendJson(res, files, 201)
  })
  router.on('GET', '/uploads/:id', (req, res, { id }) =>
    sendUpload(req, res, 'received', id),
  )
