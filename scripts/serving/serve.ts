import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import type { RequestListener, Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import compression from 'compression'
import type { Request, Response } from 'express'
import sirv from 'sirv'
import { CookbookError, codeOf } from '../core/text/errors.ts'

/** Serves a built site, and nothing else. */
export function staticSite(folder: string): RequestListener {
  const notFound = readFileSync(join(folder, '404.html'))
  // `dev` looks each file up when it is asked for, so a rebuild meanwhile does no harm.
  const files = sirv(folder, { dev: true, etag: true })
  // Highlighted code shrinks to a tenth, which matters on a room's Wi-Fi.
  const compress = compression()
  return (req, res) => {
    // A live page inside another site's frame could be tricked into running a command.
    res.setHeader('X-Frame-Options', 'DENY')
    res.setHeader('X-Content-Type-Options', 'nosniff')
    res.setHeader('Referrer-Policy', 'same-origin')
    if (req.method !== 'GET' && req.method !== 'HEAD') {
      return res.writeHead(405, { Allow: 'GET, HEAD' }).end('Method Not Allowed\n')
    }
    if (req.url?.startsWith('/_astro/'))
      res.setHeader('Cache-Control', 'max-age=31536000, immutable')
    if (req.url?.endsWith('.md') || req.url?.endsWith('.txt')) {
      res.setHeader('Content-Type', 'text/plain; charset=utf-8')
    }
    // sirv throws on a backward range, and nothing here is large enough to need one.
    delete req.headers.range
    compress(req as Request, res as Response, () => {})
    return files(req, res, () => {
      res.removeHeader('Cache-Control')
      res.writeHead(404, { 'Content-Type': 'text/html; charset=utf-8' }).end(notFound)
    })
  }
}

/** Listens on the first free one of `tries` ports from `port` up, and resolves with it. */
export async function listenFrom(
  server: Server,
  host: string,
  port: number,
  tries: number,
): Promise<number> {
  for (let candidate = port; candidate < Math.min(port + tries, 65_536); candidate++) {
    try {
      await once(server.listen(candidate, host), 'listening')
      return (server.address() as AddressInfo).port
    } catch (error) {
      if (codeOf(error) !== 'EADDRINUSE' && codeOf(error) !== 'EACCES') throw error
    }
  }
  throw new CookbookError(
    `Port ${port} is in use or not allowed. Stop what holds it, or choose another with --port.`,
  )
}
