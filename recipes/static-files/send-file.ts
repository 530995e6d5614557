// Serves one file: await sendFile(req, res, 'robots.txt', { root: 'public' })
import type { IncomingMessage, ServerResponse } from 'node:http'
import { extname } from 'node:path'
import { contentType } from 'mime-types'
import Negotiator from 'negotiator'
import { decide, type Version } from './conditions.ts'
import { fingerprint } from './fingerprint.ts'
import { type OpenFile, openInside } from './open-inside.ts'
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

const CODINGS = ['br', 'gzip', 'identity']
const SUFFIXES: Record<string, string> = { br: '.br', gzip: '.gz' }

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
  if (req.method !== 'GET' && req.method !== 'HEAD') {
    res.writeHead(405, { Allow: 'GET, HEAD', 'Content-Length': 0 }).end()
    return true
  }
  await using sibling = await openCompressed(req, root, name, original)
  const file = sibling ?? original
  const version = await versionOf(file, sibling?.coding)
  const decision = decide(req, version)

  res.statusCode = decision.status
  res.appendHeader('Vary', 'Accept-Encoding')
  res.setHeader('ETag', version.etag)
  if (decision.status < 400) res.setHeader('Cache-Control', cacheControl)
  if (decision.status === 416) {
    res.setHeader('Content-Range', `bytes */${version.size}`)
  }
  if (decision.status >= 300) {
    res.end()
    return true
  }

  let range = { start: 0, end: version.size - 1 }
  if (decision.status === 206) {
    range = decision.range
    const { start, end } = range
    res.setHeader('Content-Range', `bytes ${start}-${end}/${version.size}`)
  }
  const length = range.end - range.start + 1
  if (sibling) res.setHeader('Content-Encoding', sibling.coding)
  res.writeHead(decision.status, {
    'Last-Modified': new Date(version.modified).toUTCString(),
    'Accept-Ranges': 'bytes',
    'Content-Type': contentType(extname(name)) || 'application/octet-stream',
    'X-Content-Type-Options': 'nosniff',
    'Content-Length': length,
  })
  await sendBytes(res, file.handle, { start: range.start, length })
  return true
}

async function openCompressed(
  req: IncomingMessage,
  root: string,
  name: string,
  original: OpenFile,
): Promise<(OpenFile & { coding: string }) | undefined> {
  const accepted: Preferring = new Negotiator(req)
  for (const coding of accepted.encodings(CODINGS, { preferred: CODINGS })) {
    if (coding === 'identity') break
    const file = await openInside(root, name + SUFFIXES[coding])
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

async function versionOf(file: OpenFile, coding?: string): Promise<Version> {
  const { stats } = file
  const tag = await fingerprint(file)
  // Last-Modified must not lie in the future.
  const time = Math.min(Number(stats.mtimeMs), Date.now())
  return {
    etag: coding ? `"${tag}-${coding}"` : `"${tag}"`,
    modified: Math.floor(time / 1000) * 1000,
    size: Number(stats.size),
  }
}
