// Serves one file: await sendFile(req, res, 'robots.txt', { root: 'public' })
import type { IncomingMessage, ServerResponse } from 'node:http'
import { extname, join } from 'node:path'
import { LRUCache } from 'lru-cache'
import { contentType } from 'mime-types'
import Negotiator from 'negotiator'
import { decide, type Version } from './conditions.ts'
import { fingerprint } from './fingerprint.ts'
import { type OpenFile, openInside } from './open-inside.ts'
import { refuse } from './refuse.ts'
import { sendBytes } from './send-bytes.ts'

export interface FileOptions {
  root: string
  /** Default `no-cache`: keep a copy, but ask before each use. */
  cacheControl?: string
}

/** Negotiator's typings lack the option that settles ties. */
interface Preferring {
  encodings(offered: string[], options: { preferred: string[] }): string[]
}

/** The file itself, or a compressed copy of it. */
type Copy = OpenFile & { coding?: string }

const CODINGS = ['br', 'gzip', 'identity']
const SUFFIXES: Record<string, string> = { br: '.br', gzip: '.gz' }

/** Copies that were missing a moment ago. Looking costs as much as sending. */
const missing = new LRUCache<string, true>({ max: 10_000, ttl: 1000 })

/** Answers with a file below the root. False if there is no such file. */
export async function sendFile(
  req: IncomingMessage,
  res: ServerResponse,
  name: string,
  { root, cacheControl = 'no-cache' }: FileOptions,
): Promise<boolean> {
  // `await using` closes a file however this function ends.
  await using original = await openInside(root, name)
  if (!original) return false
  if (req.method === 'GET' || req.method === 'HEAD') {
    await using copy = await openCompressed(req, root, name, original)
    const type = contentType(extname(name)) || 'application/octet-stream'
    await send(res, copy ?? original, { type, cacheControl })
  } else {
    res.setHeader('Allow', 'GET, HEAD')
    refuse(res, 405)
  }
  return true
}

async function send(
  res: ServerResponse,
  file: Copy,
  { type, cacheControl }: { type: string; cacheControl: string },
): Promise<void> {
  const version = await versionOf(file)
  const { etag, modified, size } = version
  const { status, range } = decide(res.req, version)

  res.appendHeader('Vary', 'Accept-Encoding')
  res.setHeader('ETag', etag)
  if (status === 416) res.setHeader('Content-Range', `bytes */${size}`)
  if (status >= 400) return refuse(res, status)
  res.setHeader('Cache-Control', cacheControl)
  if (status === 304) return void res.writeHead(304).end()

  const { start, end } = range ?? { start: 0, end: size - 1 }
  const length = end - start + 1
  if (range) res.setHeader('Content-Range', `bytes ${start}-${end}/${size}`)
  if (file.coding) res.setHeader('Content-Encoding', file.coding)
  res.writeHead(status, {
    'Last-Modified': new Date(modified).toUTCString(),
    'Accept-Ranges': 'bytes',
    'Content-Type': type,
    'X-Content-Type-Options': 'nosniff',
    'Content-Length': length,
  })
  await sendBytes(res, file.handle, { start, length })
}

async function openCompressed(
  req: IncomingMessage,
  root: string,
  name: string,
  original: OpenFile,
): Promise<Copy | undefined> {
  const accepted: Preferring = new Negotiator(req)
  for (const coding of accepted.encodings(CODINGS, { preferred: CODINGS })) {
    if (coding === 'identity') break
    const copyName = name + SUFFIXES[coding]
    const path = join(root, copyName)
    if (missing.has(path)) continue
    const file = await openInside(root, copyName)
    if (!file) missing.set(path, true)
    if (file && !isOutdated(file, original)) return { ...file, coding }
    await file?.handle.close()
  }
  return undefined
}

function isOutdated(copy: OpenFile, original: OpenFile): boolean {
  const changed = Number(original.stats.mtimeMs)
  const copied = Number(copy.stats.mtimeMs)
  // A tool may give the copy its original's time, cut to the whole second.
  return copied < changed && copied !== changed - (changed % 1000)
}

async function versionOf(file: Copy): Promise<Version> {
  const { stats, coding } = file
  const tag = await fingerprint(file)
  // Last-Modified must not lie in the future.
  const time = Math.min(Number(stats.mtimeMs), Date.now())
  return {
    etag: coding ? `"${tag}-${coding}"` : `"${tag}"`,
    modified: Math.floor(time / 1000) * 1000,
    size: Number(stats.size),
  }
}
