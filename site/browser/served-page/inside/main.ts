// The first script of every served page. It sends the page's traffic to the server, and reports what
// does not work here. It is not what keeps the page in: see ../frame.ts.
import { messageOf } from '../../../../scripts/core/text/errors.ts'
import { FrameEventSource } from './event-source.ts'
import { frameFetch } from './fetch.ts'
import { takeOverNavigation } from './navigation.ts'
import { client } from './panel-link.ts'
import { FrameWebSocket } from './web-socket.ts'

takeOverNavigation()
Object.assign(window, {
  fetch: frameFetch,
  EventSource: FrameEventSource,
  WebSocket: FrameWebSocket,
})

// WebRTC is among these because no policy keeps it off the network.
const absent = 'alert confirm prompt open XMLHttpRequest RTCPeerConnection webkitRTCPeerConnection'
for (const name of absent.split(' ')) {
  Reflect.set(window, name, function refuse(): never {
    throw new Error(`${name} is not available in this frame.`)
  })
}

const failed = (error: unknown): void =>
  client.note(`The page's script failed: ${messageOf(error)}`)
addEventListener('error', ({ error, message }) => failed(error ?? message))
addEventListener('unhandledrejection', ({ reason }) => failed(reason))
addEventListener('securitypolicyviolation', ({ blockedURI }) => {
  client.note(
    `This frame did not load ${blockedURI}. It loads only the scripts, styles and images that the HTML names.`,
  )
})
document.currentScript?.remove()
