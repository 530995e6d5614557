import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'

const form = '<form method="post"><input name="name"><button>Go</button></form>'
let name = 'nobody' // Stands in for your database.

const server = createServer(async (req, res) => {
  if (req.method !== 'POST') {
    const safe = name.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`)
    res.setHeader('Content-Type', 'text/html; charset=utf-8')
    return res.end(`<p>Last signed by ${safe}</p>\n${form}\n`)
  }
  // A browser names the site whose page sent the post. It must be this one.
  const { origin, host, 'content-length': length = Infinity } = req.headers
  if (origin && URL.parse(origin)?.host !== host) {
    return res.writeHead(403).end('Forbidden\n')
  }
  // text() has no limit of its own, so insist on a small, declared length.
  if (Number(length) > 10_000) return res.writeHead(413).end('Bad length\n')
  const sent = new URLSearchParams(await text(req).catch(() => '')).get('name')
  // \ufffd is what a byte that is not UTF-8 turns into.
  if (!sent || /\ufffd/.test(sent)) return res.writeHead(400).end('Bad name\n')
  name = sent
  res.writeHead(303, { Location: '/' }).end()
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
