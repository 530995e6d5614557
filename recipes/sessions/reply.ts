import type { ServerResponse } from 'node:http'

export function reply(res: ServerResponse, status: number, line: string): void {
  res.statusCode = status
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  res.end(`${line}\n`)
}
