imports: |
  import { BOM, csvRow } from './csv.ts'
  import { sendStream } from './send-stream.ts'
routes: |
  async function* squares(): AsyncGenerator<string> {
    yield BOM + csvRow(['number', 'square'])
    for (let n = 1; n <= 1000; n++) yield csvRow([n, n * n])
  }
  router.on('GET', '/squares.csv', (_req, res) =>
    sendStream(res, { 'Content-Type': 'text/csv; charset=utf-8' }, squares),
  )
