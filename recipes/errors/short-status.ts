// The heart of `HttpError` and `handleErrors`: an error that has a status.
import {
  createServer,
  type RequestListener,
  type ServerResponse,
} from 'node:http'

// #region status
class HttpError extends Error {
  status: number
  constructor(status: number, message: string) {
    super(message)
    this.status = status
  }
}

function answerError(res: ServerResponse, error: unknown): void {
  if (error instanceof HttpError) {
    res.writeHead(error.status).end(`${error.message}\n`)
  } else {
    console.error(error) // A bug, which is not for the client to read.
    res.writeHead(500).end('Internal Server Error\n')
  }
}

const app: RequestListener = async (req, res) => {
  if (req.url === '/report') throw new Error('The database is down')
  if (req.url === '/orders/soup') throw new HttpError(404, 'We have no soup')
  res.end('Hello\n')
}
// #endregion

const server = createServer(async (req, res) => {
  try {
    await app(req, res)
  } catch (error) {
    if (res.headersSent) {
      console.error(error)
      if (!res.writableEnded) req.socket.resetAndDestroy()
    } else {
      for (const name of res.getHeaderNames()) res.removeHeader(name)
      answerError(res, error)
    }
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
