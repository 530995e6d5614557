import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { catchErrors } from './catch-errors.ts'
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

const server = createServer(
  catchErrors((_req, res) => sendStream(res, headers, squares)),
)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
