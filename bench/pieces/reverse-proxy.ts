import { fork } from 'node:child_process'
import { Agent, request } from 'node:http'
import { reverseProxy } from '../../recipes/reverse-proxy/proxy.ts'
import { browserHeaders } from '../browser-headers.ts'
import { ask } from '../child.ts'
import { json } from '../payload.ts'
import type { Piece } from '../piece.ts'

const host = '127.0.0.1'

/** Resolves with its port. It starts before its proxy is pinned, so it stays on the load's core. */
function startUpstream(size: number): Promise<number> {
  return ask(fork(new URL('../upstream.ts', import.meta.url), [`${size}`]))
}

export default {
  workloads: [
    { title: 'A 1 KB answer', size: 1000, connections: 32 },
    { title: 'A 1 MB answer', size: 1_000_000, connections: 8 },
  ].map((workload) => ({
    ...workload,
    target: 1,
    path: '/books?page=2',
    headers: browserHeaders,
    expected: json(workload.size),
    expectedHeaders: { 'Cache-Control': 'no-store' },
  })),
  listeners: {
    async recipe(size) {
      const upstream = `http://${host}:${await startUpstream(size)}`
      return reverseProxy([{ prefix: '/', upstream }])
    },
    async httpxy(size) {
      const proxy = (await import('httpxy')).createProxyServer({
        target: `http://${host}:${await startUpstream(size)}`,
        agent: new Agent({ keepAlive: true }),
        changeOrigin: true,
        xfwd: true,
        proxyTimeout: 30_000,
      })
      return (req, res) => proxy.web(req, res).catch(() => res.destroy())
    },
    async bare(size) {
      const port = await startUpstream(size)
      const agent = new Agent({ keepAlive: true })
      return (req, res) => {
        const headers = { ...req.headers, 'x-forwarded-for': req.socket.remoteAddress }
        const outgoing = request({ host, port, path: req.url, headers, agent }, (answer) => {
          answer.pipe(res.writeHead(answer.statusCode ?? 502, answer.headers))
        })
        outgoing.on('error', () => res.destroy()).end()
        res.on('close', () => outgoing.destroy())
      }
    },
  },
} satisfies Piece
