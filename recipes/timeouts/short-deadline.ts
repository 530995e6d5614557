// The heart of `deadline`: a timer that answers in the handler's place.
import {
  createServer,
  type IncomingMessage,
  type RequestListener,
  type ServerResponse,
} from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'

type Handler = (
  req: IncomingMessage,
  res: ServerResponse,
  signal: AbortSignal,
) => unknown

// #region timer
function timeLimit(handler: Handler, ms: number): RequestListener {
  return async (req, res) => {
    const controller = new AbortController()

    function giveUp(status: number, message: string): void {
      if (res.writableEnded) return // The client has its answer.
      if (res.headersSent) req.socket.resetAndDestroy()
      else res.writeHead(status).end(`${message}\n`)
      controller.abort()
    }

    const timer = setTimeout(() => giveUp(503, 'Service Unavailable'), ms)
    res.on('finish', () => clearTimeout(timer))
    res.on('error', console.error) // A late write must not end the process.

    try {
      await handler(req, res, controller.signal)
    } catch (error) {
      console.error(String(error))
      giveUp(500, 'Internal Server Error')
    }
  }
}
// #endregion

const app: Handler = async (req, res, signal) => {
  if (req.url === '/report') await sleep(60_000, null, { signal })
  if (req.url === '/order') {
    await sleep(1000) // No signal, so nothing can stop it.
    console.log('Order saved')
  }
  res.writeHead(200).end('Done\n')
}

const server = createServer(timeLimit(app, 500))

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
