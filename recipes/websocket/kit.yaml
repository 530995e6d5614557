imports: |
  import { Chat } from './chat.ts'
  import { refuseUpgrade, wantsWebSocket } from './handshake.ts'
after: |
  // An upgrade meets none of the layers or routes above.
  const chat = new Chat()
  server.on('upgrade', (req, socket, head) => {
    if (req.url?.split('?')[0] === '/chat') chat.upgrade(req, socket, head)
    else refuseUpgrade(socket, 404)
  })
fills:
  serverOptions: "{ shouldUpgradeCallback: wantsWebSocket }, "
  secureOptions: ", shouldUpgradeCallback: wantsWebSocket"
  endStreams: chat.close()
