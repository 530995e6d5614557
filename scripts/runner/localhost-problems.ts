// Ways in which a reader's own `curl localhost:3000` reaches another program than the recipe.
import { once } from 'node:events'
import { createServer } from 'node:net'
import { codeOf } from '../core/text/errors.ts'

/** curl tries IPv6's loopback address first, and recipes listen on IPv4's. */
export async function ipv6Conflict(port: number): Promise<string | undefined> {
  const server = createServer()
  try {
    await once(server.listen({ port, host: '::1' }), 'listening')
    await once(server.close(), 'close')
  } catch (error) {
    // Any other error means that this machine has no IPv6.
    if (codeOf(error) !== 'EADDRINUSE') return undefined
    return `Another program listens on [::1]:${port}, so "curl localhost:${port}" reaches that one. Stop it, or give "recipe" another port with --port.`
  }
  return undefined
}

export function proxyWarning(env: NodeJS.ProcessEnv = process.env): string | undefined {
  // curl ignores HTTP_PROXY in capitals.
  const variable = ['http_proxy', 'https_proxy', 'HTTPS_PROXY', 'all_proxy', 'ALL_PROXY'].find(
    (name) => env[name],
  )
  const exempt = env.no_proxy || env.NO_PROXY || ''
  const isExempt = exempt === '*' || /(^|[\s,])\.?localhost\.?([\s,]|$)/i.test(exempt)
  if (!variable || isExempt) return undefined
  const list = [
    'localhost,127.0.0.1',
    ...(exempt ? [`$${env.no_proxy ? 'no_proxy' : 'NO_PROXY'}`] : []),
  ]
  return `${variable} is set, so curl sends requests for localhost to that proxy. In the terminal where you use curl, run: export no_proxy="${list.join(',')}"`
}
