import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import express, { type ErrorRequestHandler } from 'express'

// #region app
const app = express()

// Before every route, and before any other code that reads a body.
app.use(express.json({ limit: '1mb' }))

app.post('/', (req, res) => {
  res.type('text')
  // A body with another Content-Type is not read, so there is no req.body.
  if (req.body === undefined) res.status(415).send('Send JSON\n')
  else res.send(`Hello, ${req.body.name}\n`)
})

// Express gives errors to a function that has four parameters.
const onError: ErrorRequestHandler = (error, _req, res, next) => {
  if (error.type === 'request.aborted') return // Nobody is left to answer.
  if (!error.expose) return next(error) // Not the client's mistake.
  res.status(error.status).type('text').send(`${error.message}\n`)
}
app.use(onError)
// #endregion

// In any other mode, Express sends stack traces to the client.
app.set('env', 'production')

const server = createServer(app)
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
