import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type Server } from 'node:net'
import { CookbookError } from '../core/text/errors.ts'

export interface PortLease {
  port: number
  release(): void
}

async function tryListen(port: number): Promise<Server | undefined> {
  const server = createServer((socket) => socket.destroy()).unref()
  return once(server.listen(port, '127.0.0.1'), 'listening').then(
    () => server,
    () => undefined,
  )
}

export async function isFree(port: number): Promise<boolean> {
  const server = await tryListen(port)
  if (server) await once(server.close(), 'close')
  return server !== undefined
}

/**
 * A port that stays ours while a server restarts on it. It lies below the range that the system
 * hands out, and a listener 10,000 lower is the lock that keeps other cookbook processes off it.
 */
export async function leasePort(): Promise<PortLease> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const port = randomInt(21_000, 30_000)
    const lock = await tryListen(port - 10_000)
    if (lock && (await isFree(port))) return { port, release: () => void lock.close() }
    lock?.close()
  }
  throw new CookbookError('No free port on 127.0.0.1 between 21000 and 30000. Free some and retry.')
}
