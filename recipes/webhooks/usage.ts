import { randomBytes } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Inbox } from './inbox.ts'
import { receiveWebhooks } from './receive-webhooks.ts'

// Set WEBHOOK_SECRET to your provider's. Until then, this makes one up.
const secret = process.env.WEBHOOK_SECRET ?? randomBytes(32).toString('base64')
if (!process.env.WEBHOOK_SECRET) writeFileSync('demo-secret.txt', secret)

const inbox = new Inbox('inbox.db', async (event, { id }) => {
  console.log(`Working on ${id}: ${JSON.stringify(event)}`)
})

const server = createServer(receiveWebhooks({ secrets: [secret], inbox }))
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
