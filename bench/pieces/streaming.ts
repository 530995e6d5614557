import { once } from 'node:events'
import { pipeline } from 'node:stream/promises'
import { type Cell, csvRow } from '../../recipes/streaming/csv.ts'
import { sendStream } from '../../recipes/streaming/send-stream.ts'
import { records } from '../payload.ts'
import type { Piece } from '../piece.ts'

const headers = { 'Content-Type': 'text/csv; charset=utf-8' }
const pageSize = 500

function rowsOf(count: number): Cell[][] {
  // A record has fewer than 100 bytes, so these are enough.
  const books = records(count * 100).slice(0, count)
  return books.map(({ id, sku, title }) => [id, `sku-${sku}`, `${title}, used`, id / 4])
}

const plainRow = ([id, sku, title, price]: Cell[]): string => `${id},${sku},"${title}",${price}\r\n`

/** Every side gets its rows a page at a time, as from a database, and writes once for each page. */
function source(count: number, format: (page: Cell[][]) => string): () => AsyncGenerator<string> {
  const rows = rowsOf(count)
  return async function* () {
    for (let start = 0; start < count; start += pageSize) {
      yield format(rows.slice(start, start + pageSize))
    }
  }
}

export default {
  workloads: [
    { size: 20, connections: 32 },
    { size: 20_000, connections: 2 },
  ].map((workload) => ({
    ...workload,
    title: `${workload.size.toLocaleString('en')} rows of CSV`,
    target: 1,
    path: '/',
    expected: rowsOf(workload.size).map(plainRow).join('').trimEnd(),
    expectedHeaders: headers,
  })),
  listeners: {
    recipe(count) {
      const chunks = source(count, (page) => page.map(csvRow).join(''))
      return (_req, res) => sendStream(res, headers, chunks)
    },
    async 'csv-stringify with pipeline'(count) {
      const { stringify } = await import('csv-stringify/sync')
      const options = { record_delimiter: 'windows', escape_formulas: true }
      const chunks = source(count, (page) => stringify(page, options))
      // It rejects when a client leaves.
      return (_req, res) => pipeline(chunks, res.writeHead(200, headers)).catch(() => {})
    },
    bare(count) {
      const chunks = source(count, (page) => page.map(plainRow).join(''))
      return async (_req, res) => {
        res.writeHead(200, headers)
        for await (const chunk of chunks()) if (!res.write(chunk)) await once(res, 'drain')
        res.end()
      }
    },
  },
} satisfies Piece
