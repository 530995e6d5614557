import assert from 'node:assert/strict'
import { readFileSync, truncateSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { handleErrors } from '../../recipes/errors/handle-errors.ts'
import { compress } from '../../recipes/gzip/compress.ts'
import { defaultHeaders, sendJson } from '../../recipes/headers/headers.ts'
import { accessLog } from '../../recipes/logging/access-log.ts'
import { Router } from '../../recipes/routing/router.ts'
import { deadline } from '../../recipes/timeouts/deadline.ts'
import { express } from '../frameworks/express.ts'
import { fastify } from '../frameworks/fastify.ts'
import { hono } from '../frameworks/hono.ts'
import { deadlineMs, headers, logEntry, minBytes, pattern } from '../frameworks/jobs.ts'
import { level, records } from '../payload.ts'
import type { Piece } from '../piece.ts'

const path = '/shelves/42'

function checkFiles(folder: string, requests: number): void {
  const file = `${folder}/stdout`
  const lines = readFileSync(file, 'utf8').trimEnd().split('\n')
  const right = lines
    .map((line) => JSON.parse(line))
    .filter(
      ({ url, status, userAgent }) => url === path && status === 200 && userAgent === 'bench/1',
    )
  assert.ok(right.length >= requests, `${requests} requests left only ${right.length} right lines`)
  assert.equal(right.length, lines.length)
  truncateSync(file)
}

export default {
  composed: true,
  workloads: [
    { title: 'A small JSON response', size: 100 },
    { title: '7 KB of JSON', size: 7000, coding: 'gzip' },
  ].map((workload) => ({
    ...workload,
    target: 1.1,
    connections: 32,
    path,
    headers: { 'Accept-Encoding': 'gzip', 'User-Agent': 'bench/1' },
    expected: JSON.stringify({ id: '42', books: records(workload.size) }),
    expectedHeaders: headers,
    checkFiles,
  })),
  listeners: {
    recipe(size) {
      const books = records(size)
      const router = new Router().on(
        'GET',
        pattern,
        deadline((_req, res, _signal, params) => sendJson(res, { id: params.id, books }), {
          ms: deadlineMs,
        }),
      )
      return accessLog(compress(defaultHeaders(handleErrors(router.handle))), { format: 'json' })
    },
    Fastify: fastify,
    Hono: hono,
    Express: express,
    bare(size) {
      const books = records(size)
      const head = { ...headers, 'Content-Type': 'application/json' }
      return (req, res) => {
        const started = performance.now()
        const json = JSON.stringify({ id: req.url?.split('/')[2], books })
        const isSmall = json.length < minBytes
        const body = isSmall ? json : gzipSync(json, { level, windowBits: 13, chunkSize: 2048 })
        const coding = isSmall ? {} : { 'Content-Encoding': 'gzip' }
        res.writeHead(200, { ...head, ...coding, 'Content-Length': body.length }).end(body)
        const entry = { time: Date.now(), ...logEntry(req, 200, performance.now() - started) }
        process.stdout.write(`${JSON.stringify(entry)}\n`)
      }
    },
  },
} satisfies Piece
