// Serves the folder that a bundler built, from memory, with index.html for the
// app's own routes: createServer(spa('dist'))
import type { IncomingMessage, ServerResponse } from 'node:http'
import { posix } from 'node:path'
import Negotiator from 'negotiator'
import { type BuiltFile, loadBuild } from './build.ts'
import { hasHash } from './hashed-name.ts'
import type { Listener } from './listener.ts'
import { refuse } from './refuse.ts'
import { decode, pathOf } from './split-target.ts'

export { pathOf }

const FOR_A_YEAR = 'public, max-age=31536000, immutable'

export interface SpaOptions {
  /** Where the bundler puts files with a hash. Default `/assets/`. */
  hashedPrefix?: string
}

/** Serves a built single-page app, with its shell for client-side routes. */
export function spa(
  folder: string,
  { hashedPrefix = '/assets/' }: SpaOptions = {},
): Listener {
  const files = loadBuild(folder)
  const shell = files.get('/index.html')
  if (!shell) throw new Error(`No index.html in ${folder}: build the app first`)
  files.set('/', shell)

  return (req, res) => {
    if (req.method !== 'GET' && req.method !== 'HEAD') {
      res.setHeader('Allow', 'GET, HEAD')
      return refuse(uncached(res), 405)
    }
    const path = decodedPath(req)
    if (!path) return refuse(uncached(res), 400, 'The path is malformed')

    // #region choose
    const file = files.get(path)
    const isAsset = path.startsWith(hashedPrefix)
    if (file) {
      return send(res, file, isAsset && hasHash(path) ? FOR_A_YEAR : 'no-cache')
    }
    if (isAsset) return refuse(uncached(res), 404)

    res.appendHeader('Vary', 'Accept')
    if (wantsPage(req, path)) return send(res, shell, 'no-cache')
    refuse(uncached(res), 404)
    // #endregion
  }
}

function wantsPage(req: IncomingMessage, path: string): boolean {
  const accept = new Negotiator(req)
  // A browser names HTML when it opens a page, but not for a script or image.
  if (accept.mediaTypes().some((type) => /^text\/html$/i.test(type)))
    return true
  // curl takes anything, so there the path has to decide.
  return !posix.extname(path) && Boolean(accept.mediaType(['text/html']))
}

function decodedPath(req: IncomingMessage): string | undefined {
  const path = pathOf(req)
  if (!path.startsWith('/')) return undefined
  // Browsers leave a lone % as it is, as in /search/100%. And %2F must not
  // become a slash, which would split a name in two.
  const escaped = path.replace(/%(?![\da-f]{2})|%(?=2f)/gi, '%25')
  return decode(escaped)?.normalize()
}

function send(res: ServerResponse, file: BuiltFile, caching: string): void {
  res.setHeader('Cache-Control', caching)
  res.setHeader('ETag', file.etag)
  // includes() also finds the tag in a list, or after W/.
  const known = res.req.headers['if-none-match']
  if (known === '*' || known?.includes(file.etag)) {
    return void res.writeHead(304).end()
  }
  res.writeHead(200, {
    'Content-Type': file.type,
    'Content-Length': file.body.length,
    'X-Content-Type-Options': 'nosniff',
  })
  res.end(file.body)
}

/** A file that is missing during a deploy may be there a moment later. */
function uncached(res: ServerResponse): ServerResponse {
  res.setHeader('Cache-Control', 'no-store')
  return res
}
