export interface Target {
  /** As the client sent it, escapes and all. */
  path: string
  /** With its '?', or empty. */
  query: string
  /** The decoded text after each slash: '/a//b%20c' gives 'a', '', 'b c'. */
  segments: string[]
}

const SCHEME_AND_HOST = /^https?:\/\/[^/?#]*\/?/i

/**
 * Reads `req.url`, or returns undefined if it is malformed. `new URL` will not
 * do: it takes the 'a' of '//a/b' for a host, and throws on '//'.
 */
export function parseTarget(url: string): Target | undefined {
  // A client that is talking to a proxy sends 'http://host/path'.
  const local = url[0] === '/' ? url : url.replace(SCHEME_AND_HOST, '/')
  if (local[0] !== '/') return undefined

  const mark = local.indexOf('?')
  const path = mark === -1 ? local : local.slice(0, mark)
  const query = local.slice(path.length)

  // Split before decoding, or an escaped slash would become a separator.
  const segments = path.slice(1).split('/')
  if (!path.includes('%')) return { path, query, segments }
  // #region decode
  try {
    return { path, query, segments: segments.map(decodeURIComponent) }
  } catch {
    return undefined
  }
  // #endregion
}

/** A `Location` that is sure to stay on this site. */
export function withoutTrailingSlash({ path, query }: Target): string {
  // Browsers read both '/\name' and '//name' as another host, and '#' as the
  // end of the path.
  const escaped = path.slice(0, -1).replace(/[\\#]/g, encodeURIComponent)
  return (escaped.startsWith('//') ? `/.${escaped}` : escaped) + query
}
