import type { IncomingMessage, ServerResponse } from 'node:http'
import { currentContext, type Listener } from './context.ts'
import type { Log } from './log.ts'
import { signalOf } from './signal.ts'
import type { Stock } from './stock.ts'

interface Dependencies {
  stock: Stock
  log: Log
}

export function createShop({ stock, log }: Dependencies): Listener {
  return async (req: IncomingMessage, res: ServerResponse) => {
    const name = currentContext()?.user ?? 'guest'
    res.setHeader('Content-Type', 'text/plain; charset=utf-8')
    try {
      log('Asking for stock')
      const count = await stock.count(signalOf(req))
      res.end(`Hello ${name}, we have ${count}\n`)
    } catch (error) {
      log(String(error))
      res.writeHead(502).end('The stock service failed\n')
    }
  }
}
