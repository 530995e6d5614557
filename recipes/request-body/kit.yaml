imports: |
  import { readJson } from './read-json.ts'
  import { sendJson } from './send-json.ts'
routes: |
  router.on('POST', '/echo', async (req, res) => {
    sendJson(res, await readJson(req, { maxBytes: 100_000 }))
  })
