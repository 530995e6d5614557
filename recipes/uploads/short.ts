import { randomUUID } from 'node:crypto'
import { createWriteStream } from 'node:fs'
import { createServer } from 'node:http'
import { pipeline } from 'node:stream/promises'
import busboy from 'busboy'

const server = createServer(async (req, res) => {
  const length = Number(req.headers['content-length'] ?? Infinity)
  if (length > 1_000_000) return res.writeHead(413).end('Bad length\n')
  try {
    const parser = busboy({ headers: req.headers })
    const saves: Promise<void>[] = []
    parser.on('file', (_field, file) => {
      const save = pipeline(file, createWriteStream(`${randomUUID()}.upload`))
      save.catch((error) => parser.destroy(error)) // Stops the upload too.
      saves.push(save)
    })
    await pipeline(req, parser)
    const saved = (await Promise.all(saves)).length > 0
    res.writeHead(saved ? 201 : 400).end(saved ? 'Saved\n' : 'No file\n')
  } catch (error) {
    console.error(String(error))
    res.writeHead(400).end('The upload failed\n')
  }
})

const port = Number(process.env.PORT ?? 3000)
server.listen(port, '127.0.0.1', () => {
  console.log(`Listening on http://localhost:${port}`)
})
