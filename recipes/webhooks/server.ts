import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createRouter } from './create-router.ts'
import { demoSecret } from './demo-secret.ts'
import { Inbox, type Work } from './inbox.ts'
import { receiveWebhooks } from './receive-webhooks.ts'

const secrets = (process.env.WEBHOOK_SECRET ?? demoSecret()).split(' ')
const router = createRouter()

// #region app
const ship: Work = async (event, { attempt }) => {
  const { order } = event as { order: number }
  if (order === 13 && attempt === 1) throw new Error('The warehouse is down')
  console.log(`Shipped order ${Number(order)}`)
}

const inbox = new Inbox('inbox.db', ship, {
  // For this page, retry sooner than the usual minute and log only one line.
  retryMs: 200,
  report: (error) => console.error(String(error)),
})

router.on('POST', '/webhooks', receiveWebhooks({ secrets, inbox }))
// #endregion

const server = createServer(router.handle)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
