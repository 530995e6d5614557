import { createServer } from 'node:http'

const other = `http://127.0.0.1:${process.env.OTHER_PORT ?? 3001}`

const server = createServer(async (_req, res) => {
  try {
    const answer = await fetch(other, { signal: AbortSignal.timeout(5000) })
    const body = Buffer.from(await answer.arrayBuffer())
    // A status such as 500 is an answer, so fetch does not throw for it.
    if (!answer.ok) throw new Error('Bad status', { cause: answer.status })
    res.end(body)
  } catch (error) {
    const { message, cause } = error as Error
    console.error(`${message}, because of ${cause}`)
    res.writeHead(502).end('Bad Gateway\n')
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
