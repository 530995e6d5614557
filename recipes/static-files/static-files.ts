// Middleware that serves a folder, with ETags, ranges and compressed copies:
// staticFiles(app, { root: 'public', prefix: '/static' })
import type { IncomingMessage } from 'node:http'
import { type Listener, passOn } from './listener.ts'
import { mountPath } from './mount-path.ts'
import { openInside } from './open-inside.ts'
import { type FileOptions, sendFile } from './send-file.ts'
import { decode, splitTarget } from './split-target.ts'

export interface StaticOptions extends FileOptions {
  /** Where the folder appears, such as `/static`. Default: at the top. */
  prefix?: string
}

/** Serves a folder, and leaves every request that names no file to `next`. */
export function staticFiles<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { prefix = '', ...options }: StaticOptions,
): (...args: Parameters<Listener<Rest>>) => Promise<unknown> {
  const base = prefix.replace(/\/$/, '')

  return async (req, res, ...rest) => {
    const { path, query } = targetInMount(req)
    // With "//", the redirect below could name another site.
    const isOurs = `${path}/`.startsWith(`${base}/`) && !path.includes('//')
    const name = isOurs ? decodeName(path.slice(base.length + 1)) : undefined
    if (name === undefined) return passOn(next, req, res, rest)

    const index = name ? `${name.replace(/\/$/, '')}/index.html` : 'index.html'
    const wanted = path.endsWith('/') ? index : name
    if (await sendFile(req, res, wanted, options)) return

    if (wanted !== index && (await exists(options.root, index))) {
      // Without the slash, the page's relative links would miss the folder.
      const location = `${mountPath(req)}${path}/${query}`
      // Or browsers would keep it for good, even once the folder has gone.
      res.setHeader('Cache-Control', 'no-cache')
      return res.writeHead(308, { Location: location }).end()
    }
    return passOn(next, req, res, rest)
  }
}

function targetInMount(req: IncomingMessage & { originalUrl?: string }): {
  path: string
  query: string
} {
  const { path, query } = splitTarget(req.url)
  // Under a mount path, Express turns both /app and /app/ into /.
  const [sent = ''] = (req.originalUrl ?? path).split('?')
  const slashAdded = path === '/' && mountPath(req) && !sent.endsWith('/')
  return { path: slashAdded ? '' : path, query }
}

/** Undefined if no file can have this name, though a route of the app may. */
function decodeName(escaped: string): string | undefined {
  // No file name holds a slash, and Windows reads a backslash as one.
  return /%2f|%5c|\\/i.test(escaped) ? undefined : decode(escaped)
}

async function exists(root: string, name: string): Promise<boolean> {
  await using file = await openInside(root, name)
  return file !== undefined
}
