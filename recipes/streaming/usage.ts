import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { BOM, csvRow } from './csv.ts'
import { sendStream } from './send-stream.ts'

async function* squares(): AsyncGenerator<string> {
  yield BOM + csvRow(['number', 'square']) // BOM tells Excel that it is UTF-8.
  for (let n = 1; n <= 3; n++) yield csvRow([n, n * n])
}

const headers = {
  'Content-Type': 'text/csv; charset=utf-8',
  // Makes a browser save the response as a file.
  'Content-Disposition': 'attachment; filename="squares.csv"',
}

const server = createServer(async (_req, res) => {
  try {
    await sendStream(res, headers, squares)
  } catch (error) {
    console.error(error)
    // If the headers have gone, sendStream has cut the response.
    if (!res.headersSent) res.writeHead(500).end('Internal Server Error\n')
  }
})

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
