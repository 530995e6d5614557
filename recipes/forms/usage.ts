import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from './catch-errors.ts'
import { readForm, single } from './read-form.ts'
import { sameOrigin } from './same-origin.ts'

const page =
  '<form method="post"><label>Name <input name="name"></label></form>'

const app = sameOrigin(async (req, res) => {
  if (req.method !== 'POST') {
    res.setHeader('Content-Type', 'text/html; charset=utf-8')
    return res.end(page)
  }
  const name = single(await readForm(req), 'name')
  console.log(JSON.stringify({ name })) // Check it and save it here.
  res.writeHead(303, { Location: '/' }).end()
})

const server = createServer(catchErrors(app))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
