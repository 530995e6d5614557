import type { ServerResponse } from 'node:http'

/** Sends JSON that a worker has already written as text. */
export function sendResult(res: ServerResponse, json: string): void {
  res.setHeader('Content-Type', 'application/json')
  res.setHeader('Content-Length', Buffer.byteLength(json) + 1)
  res.end(`${json}\n`)
}
