imports: |
  import { Channel } from './channel.ts'
  import { receiveMessage } from './message.ts'
routes: |
  const channel = new Channel()
  router.on('GET', '/events', (req, res) => channel.subscribe(req, res))
  router.on('POST', '/events', (req, res) =>
    receiveMessage(req, res, (text) => channel.publish(text)),
  )
fills:
  endStreams: channel.close()
