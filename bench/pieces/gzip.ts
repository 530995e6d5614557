import { gzip, gzipSync } from 'node:zlib'
import { compress } from '../../recipes/gzip/compress.ts'
import { behind } from '../middleware.ts'
import { json, level } from '../payload.ts'
import type { Listener, Piece } from '../piece.ts'

function send(bytes: number): Listener {
  const body = json(bytes)
  return (_req, res) => res.setHeader('Content-Type', 'application/json').end(body)
}

export default {
  workloads: [
    { title: '7 KB of JSON', target: 4, size: 7000, connections: 32 },
    // With one client, a stall is the recipe's doing rather than a shortage of cores.
    { title: '1 MB of JSON', target: 1, size: 1_000_000, connections: 1, threaded: true },
  ].map((workload) => ({
    ...workload,
    path: '/',
    headers: { 'Accept-Encoding': 'gzip' },
    coding: 'gzip',
    expected: json(workload.size),
  })),
  listeners: {
    recipe: (size) => compress(send(size)),
    async compression(size) {
      return behind((await import('compression')).default({ level }), send(size))
    },
    bare(size) {
      const body = json(size)
      return (_req, res) => {
        res.setHeader('Content-Type', 'application/json').setHeader('Content-Encoding', 'gzip')
        if (size < 32_768) res.end(gzipSync(body, { level, windowBits: 13, chunkSize: 2048 }))
        else gzip(body, { level }, (_error, bytes) => res.end(bytes))
      }
    },
  },
} satisfies Piece
