import { createServer } from 'node:http'
import { DatabaseSync } from 'node:sqlite'

// Makes the file if there is none. A write waits up to 1 s for other processes.
const db = new DatabaseSync('visits.db', { timeout: 1000 })
db.exec('CREATE TABLE IF NOT EXISTS visits (url TEXT PRIMARY KEY, n INTEGER)')

const addVisit = db.prepare(
  'INSERT INTO visits VALUES (?, 1) ON CONFLICT DO UPDATE SET n = n + 1',
)
const findVisits = db.prepare('SELECT url, n FROM visits WHERE url = ?')

const server = createServer(({ url = '/' }, res) => {
  try {
    addVisit.run(url)
    res.setHeader('Content-Type', 'application/json')
    res.end(`${JSON.stringify(findVisits.get(url))}\n`)
  } catch (error) {
    console.error(error) // A full disk, for instance.
    res.writeHead(500).end()
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
