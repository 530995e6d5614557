// How `accessLog` learns the size of a body: it counts what the handler writes.
import { createServer, type ServerResponse } from 'node:http'

// #region count
function logSize(res: ServerResponse): void {
  const { write, end } = res // Keeps Node's own methods.
  let bytes = 0

  function count(chunk: unknown): void {
    const isData = typeof chunk === 'string' || chunk instanceof Uint8Array
    if (isData) bytes += Buffer.byteLength(chunk)
  }
  res.write = (...args: unknown[]) => {
    count(args[0])
    return Reflect.apply(write, res, args)
  }
  res.end = (...args: unknown[]) => {
    count(args[0])
    return Reflect.apply(end, res, args)
  }
  res.on('close', () => console.log(`Wrote ${bytes} bytes`))
}

const server = createServer((_req, res) => {
  logSize(res)
  res.write('Héllo, ')
  res.end('world\n')
})
// #endregion

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
