imports: |
  import { z } from 'zod'
  import { readJson } from './read-json.ts'
  import { sendJson } from './send-json.ts'
  import { validate } from './validate.ts'
routes: |
  const bookSchema = z.strictObject({ title: z.string().min(1).max(200) })
  router.on('POST', '/books', async (req, res) => {
    const book = validate(bookSchema, await readJson(req))
    sendJson(res, book, 201)
  })
