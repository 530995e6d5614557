import cluster from 'node:cluster'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { retireOnSignal } from './retire.ts'
import { supervise } from './supervise.ts'

// #region app
if (cluster.isPrimary) {
  const port = await supervise({ workers: 2 })
  writeFileSync('primary.pid', `${process.pid}\n`)
  console.log(`Listening on http://localhost:${port}`)
} else {
  let visits = 0
  const server = createServer((req, res) => {
    // Stands in for a bug.
    if (req.method === 'POST' && req.url === '/crash') process.exit(1)
    res.end(`Worker ${cluster.worker?.id} has had ${++visits}\n`)
  })
  retireOnSignal(server)
  // #region listen
  server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1')
  // #endregion
}
// #endregion
