imports: |
  import { randomBytes } from 'node:crypto'
  import { Inbox } from './inbox.ts'
  import { receiveWebhooks } from './receive-webhooks.ts'
routes: |
  // Until WEBHOOK_SECRET is set to your provider's, every webhook is refused.
  const secrets = [process.env.WEBHOOK_SECRET ?? randomBytes(32).toString('base64')]
  const inbox = new Inbox('inbox.db', async (event, { id }) => {
    console.log(JSON.stringify({ id, event })) // Your work goes here.
  })
  router.on('POST', '/webhooks', receiveWebhooks({ secrets, inbox }))
fills:
  cleanUp: await inbox.close()
