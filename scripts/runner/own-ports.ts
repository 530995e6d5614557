// Preloaded into the playground's processes. Their code says port 3000, which several servers
// cannot all have, so each gets the port in PORT instead, and only on loopback.
import { Server, Socket } from 'node:net'

type Address = { port?: unknown; host?: unknown; path?: unknown; fd?: unknown }

const here = [undefined, 'localhost', '127.0.0.1', '::1']

function moved(port: unknown): unknown {
  return Number(port) === 3000 ? Number(process.env.PORT) : port
}

/** Both methods take `(port, host?, …)` as well as `(options, …)`. */
function asOptions(args: unknown[]): [Address, ...unknown[]] | undefined {
  const [first, ...rest] = args
  if (typeof first !== 'object' && Number(first) >= 0) {
    const host = typeof rest[0] === 'string' ? rest.shift() : undefined
    return [{ port: first, host }, ...rest.filter((arg) => typeof arg === 'function')]
  }
  const { port, path } = Object(first) as Address
  return port === undefined || path ? undefined : [first as Address, ...rest]
}

const { listen } = Server.prototype
Server.prototype.listen = function (...args: unknown[]): Server {
  const [options, ...rest] = asOptions(args) ?? []
  const own = { ...options, port: moved(options?.port), host: '127.0.0.1' }
  return Reflect.apply(listen, this, options ? [own, ...rest] : args)
}

const { connect } = Socket.prototype
Socket.prototype.connect = function (...args: unknown[]): Socket {
  // net.connect passes its arguments on as one array.
  const [options, ...rest] = asOptions(Array.isArray(args[0]) ? args[0] : args) ?? []
  if (Number(options?.port) !== 3000 || !here.includes(options?.host as string)) {
    return Reflect.apply(connect, this, args)
  }
  const own = { ...options, port: moved(3000), host: '127.0.0.1' }
  return Reflect.apply(connect, this, [own, ...rest])
}
