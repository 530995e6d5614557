import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'

const saving = new Set<Promise<void>>()

const server = createServer(async (req, res) => {
  // Only so that you can try this: `kill` needs the process's id.
  if (req.url === '/pid') return res.end(`${process.pid}\n`)
  res.write('Saving\n')
  const order = sleep(500) // Stands in for a database.
  saving.add(order)
  await order.finally(() => saving.delete(order))
  res.end('Saved\n')
})

process.on('SIGTERM', () => {
  console.log('Stopping')
  server.close(async () => {
    await Promise.allSettled(saving) // Their clients may have left.
    console.log('Close your database here')
  })
  // unref lets Node exit sooner, if this timer is all that is left.
  setTimeout(() => process.exit(1), 8000).unref()
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
