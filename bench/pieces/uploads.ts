import assert from 'node:assert/strict'
import { hash, randomUUID } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { open, writeFile } from 'node:fs/promises'
import { catchErrors } from '../../recipes/uploads/catch-errors.ts'
import { saveUpload } from '../../recipes/uploads/store.ts'
import { behind } from '../middleware.ts'
import type { Piece } from '../piece.ts'

const folder = 'received'
const boundary = '----FormBoundary7MA4YWxkTrZu0gW'
const head = Buffer.from(
  [
    `--${boundary}`,
    'Content-Disposition: form-data; name="caption"',
    '',
    'A cat',
    `--${boundary}`,
    'Content-Disposition: form-data; name="photo"; filename="cat.jpg"',
    'Content-Type: image/jpeg',
    '\r\n',
  ].join('\r\n'),
)
const tail = Buffer.from(`\r\n--${boundary}--\r\n`)

/** Bytes without a pattern, as a photo's are. */
function photo(size: number): Buffer {
  return hash('shake128', '', { outputLength: size, outputEncoding: 'buffer' })
}

/** The load leaves some uploads unfinished. Those have no record, and are left alone. */
function checkPhotos(received: string, requests: number, expected: Buffer): void {
  const names = new Set(readdirSync(received))
  const stored = [...names].filter((name) => names.has(`${name}.json`))
  assert.ok(stored.length >= requests, `${requests} requests left only ${stored.length} files`)
  for (const name of stored) {
    assert.ok(readFileSync(`${received}/${name}`).equals(expected), `${name} differs`)
    for (const file of [name, `${name}.json`]) rmSync(`${received}/${file}`)
  }
}

async function flush(path: string): Promise<void> {
  await using handle = await open(path)
  await handle.sync()
}

/** Like the recipe, every side has the file and its record on the disk before it answers. */
async function keep(path: string, record: object): Promise<void> {
  await writeFile(`${path}.json`, JSON.stringify(record), { flush: true })
  await flush(folder)
}

export default {
  workloads: [
    { title: 'A 20 KB file', size: 20_000, connections: 16 },
    { title: 'A 2 MB file', size: 2_000_000, connections: 4 },
  ].map((workload) => ({
    ...workload,
    target: 1,
    path: '/',
    headers: { 'Content-Type': `multipart/form-data; boundary=${boundary}` },
    body: Buffer.concat([head, photo(workload.size), tail]),
    expected: `A cat: cat.jpg, ${workload.size} bytes`,
    checkFiles: (cwd, requests) => checkPhotos(`${cwd}/${folder}`, requests, photo(workload.size)),
  })),
  listeners: {
    recipe() {
      mkdirSync(folder)
      return catchErrors(async (req, res) => {
        const { files, fields } = await saveUpload(req, folder)
        res.end(`${fields[0]?.[1]}: ${files[0].name}, ${files[0].bytes} bytes`)
      })
    },
    async multer() {
      const { default: multer } = await import('multer')
      const limits = { fileSize: 10 * 2 ** 20, files: 10, fields: 20, fieldSize: 2 ** 16 }
      return behind(multer({ dest: folder, limits }).single('photo'), async (req, res) => {
        const { path, filename: id, originalname: name, size } = req.file as Express.Multer.File
        await flush(path)
        await keep(path, { id, name, bytes: size })
        res.end(`${req.body.caption}: ${name}, ${size} bytes`)
      })
    },
    bare(size) {
      mkdirSync(folder)
      return (req, res) => {
        const chunks: Buffer[] = []
        req.on('data', (chunk) => chunks.push(chunk))
        req.on('end', async () => {
          const id = randomUUID()
          const content = Buffer.concat(chunks).subarray(head.length, -tail.length)
          await writeFile(`${folder}/${id}`, content, { flush: true })
          await keep(`${folder}/${id}`, { id, name: 'cat.jpg', bytes: size })
          res.end(`A cat: cat.jpg, ${content.length} bytes`)
        })
      }
    },
  },
} satisfies Piece
