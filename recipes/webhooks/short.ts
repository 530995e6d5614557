import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'

const secret = process.env.WEBHOOK_SECRET ?? randomBytes(32).toString('base64')
if (!process.env.WEBHOOK_SECRET) writeFileSync('demo-secret.txt', secret)
const key = Buffer.from(secret.replace('whsec_', ''), 'base64')
if (key.length === 0) throw new Error('WEBHOOK_SECRET is empty')

const server = createServer(async (req, res) => {
  const { 'webhook-id': id, 'webhook-timestamp': time } = req.headers
  const small = Number(req.headers['content-length']) <= 1_000_000
  if (!small) return res.writeHead(413).end('Send a length of up to 1 MB\n')
  // #region bytes
  const body = await buffer(req).catch(() => 'The client left')
  const hmac = createHmac('sha256', key).update(`${id}.${time}.`).update(body)
  const right = Buffer.from(`v1,${hmac.digest('base64')}`)
  const given = Buffer.from(`${req.headers['webhook-signature']}`)
  const signed = given.length === right.length && timingSafeEqual(given, right)
  // #endregion
  const fresh = Math.abs(Date.now() / 1000 - Number(time)) <= 300
  if (!signed || !fresh) return res.writeHead(401).end('Refused\n')
  console.log(`Received ${body}`)
  res.end('Thanks\n')
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
