import { createServer } from 'node:http'
import { Pool } from 'pg'

const pool = new Pool({
  connectionString: process.env.DATABASE_URL,
  connectionTimeoutMillis: 2000, // Without these two, a request can wait
  query_timeout: 5000, // for ever on a database that has stalled.
})
pool.on('error', (error) => console.error(error.message))
await pool.query('CREATE TABLE IF NOT EXISTS hits (path text UNIQUE, n int)')

const addVisit = `INSERT INTO hits VALUES ($1, 1)
  ON CONFLICT (path) DO UPDATE SET n = hits.n + 1 RETURNING n`

const server = createServer(async (req, res) => {
  res.setHeader('Content-Type', 'text/plain')
  try {
    const { rows } = await pool.query(addVisit, [req.url])
    res.end(`Visit ${rows[0].n} to ${req.url}\n`)
  } catch (error) {
    console.error(error)
    res.writeHead(500).end('Internal Server Error\n')
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
