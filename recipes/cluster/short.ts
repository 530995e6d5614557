import cluster from 'node:cluster'
import { createServer } from 'node:http'
import { availableParallelism } from 'node:os'

const port = Number(process.env.PORT ?? 3000)

if (cluster.isPrimary) {
  for (let n = 0; n < availableParallelism(); n++) cluster.fork()
  cluster.once('listening', () => {
    console.log(`Listening on http://localhost:${port}`)
  })
  cluster.on('exit', (_worker, code, signal) => {
    console.error(`A worker ended with ${signal ?? code}`)
    process.exitCode = 1
  })
  // Replace only a worker that did start, or a taken port would mean a loop.
  cluster.on('listening', (worker) => {
    worker.once('exit', () => setTimeout(() => cluster.fork(), 1000))
  })
} else {
  const server = createServer((_req, res) => res.end('Hello from a worker\n'))
  server.listen(port, '127.0.0.1')
}
