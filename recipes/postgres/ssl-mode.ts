/**
 * Makes `sslmode` and `sslrootcert` mean what they do to psql, which is what
 * providers write their URLs for. Alone, pg takes `require` for `verify-full`.
 */
export function withUsualSslMode(url: string): string {
  // Not `new URL`: that refuses some that pg takes, and prints the password.
  const [address, ...rest] = url.split('?')
  const query = new URLSearchParams(rest.join('?'))
  const mode = query.get('sslmode') ?? process.env.PGSSLMODE
  const root = query.get('sslrootcert') ?? process.env.PGSSLROOTCERT
  if (root === 'system') {
    // Not a file, but the word for the public certificate authorities.
    query.delete('sslrootcert')
    query.set('sslmode', 'verify-full')
  } else if (mode === 'require' || (mode && root)) {
    query.set('uselibpqcompat', 'true')
    query.set('sslmode', mode)
    if (root) query.set('sslrootcert', root)
  } else {
    return url
  }
  return `${address}?${query}`
}
