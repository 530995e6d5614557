import { createServer } from 'node:http'
import { pipeline } from 'node:stream/promises'

// A million rows, a thousand at a time. Yours would come from a database.
async function* orders() {
  yield 'id,item\n'
  for (let first = 1; first <= 1_000_000; first += 1000) {
    let rows = ''
    for (let id = first; id < first + 1000; id++) rows += `${id},Green tea\n`
    yield rows
  }
}

const server = createServer(async (req, res) => {
  res.setHeader('Content-Type', 'text/csv; charset=utf-8')
  if (req.method === 'HEAD') return res.end() // HEAD asks for no body.
  // #region catch
  try {
    await pipeline(orders(), res)
  } catch (error) {
    console.error(`Stopped early. ${error}`)
  }
  // #endregion
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
