// A client that places an order, and sends the server SIGTERM while it waits.
import { once } from 'node:events'
import { get } from 'node:http'
import { text } from 'node:stream/consumers'

const origin = `http://127.0.0.1:${process.env.PORT ?? 3000}`
const [pidAnswer] = await once(get(`${origin}/pid`), 'response')
const pid = Number(await text(pidAnswer))

const [order] = await once(get(`${origin}/order`), 'response')
console.log('The order has begun. Sending SIGTERM')
process.kill(pid, 'SIGTERM')
console.log((await text(order)).trimEnd())
