import { randomBytes, randomUUID } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { LinkSigner } from './link-signer.ts'
import { privateFiles } from './private-files.ts'

// Stands in for your login: one user, whose token is in a file.
const token = randomUUID()
writeFileSync('cookbook-demo.token', token, { mode: 0o600 })
const users = new Map([[`Bearer ${token}`, 'ann']])

// Without LINK_KEY, links end with the process.
const key = process.env.LINK_KEY ?? randomBytes(32).toString('hex')

const app = privateFiles({
  signer: new LinkSigner(key),
  identify: (req) => users.get(req.headers.authorization ?? ''),
  // The path must come from your records, never from the id itself.
  findReadable: (user, fileId) =>
    user === 'ann' && fileId === '1'
      ? { path: 'cookbook-demo.txt', name: 'March.txt' }
      : undefined,
})

const server = createServer(app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
