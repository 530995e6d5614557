// Routes for metrics, CPU profiles and heap snapshots, for a private port:
// createServer(admin()).listen(3001, '127.0.0.1')
import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { getHeapSnapshot } from 'node:v8'
import { register } from '@prometheus-io/client'
import { catchErrors } from './catch-errors.ts'
import { CpuProfiler } from './cpu.ts'
import { cut } from './cut.ts'
import type { Listener } from './listener.ts'
import { refuse } from './refuse.ts'
import { sendJson } from './send-json.ts'

export interface AdminOptions {
  /** How long a CPU profile records, at most. Default 60 s. */
  maxProfileMs?: number
  /** How long a snapshot's client may seem not to read. Default 10 min. */
  stallMs?: number
  /** Where the metrics are. Default: `register` of @prometheus-io/client. */
  registry?: { contentType: string; metrics(): Promise<string> }
}

type Action = (res: ServerResponse) => Promise<unknown>

/** Metrics and profiles. Serve this on loopback only: it has no login. */
export function admin({
  maxProfileMs = 60_000,
  // The system's buffers can hide a slow reader's progress for minutes.
  stallMs = 600_000,
  registry = register,
}: AdminOptions = {}): Listener {
  const profiler = new CpuProfiler(maxProfileMs)
  let sendingSnapshot = false

  const metrics: Action = async (res) => {
    res.setHeader('Content-Type', registry.contentType)
    // Reading the metrics resets some of them, which a HEAD must not do.
    res.end(res.req.method === 'HEAD' ? '' : await registry.metrics())
  }

  const startCpu: Action = async (res) => {
    if (await profiler.start()) res.end('Profiling\n')
    else refuse(res, 409, 'A profile is already running')
  }

  const stopCpu: Action = async (res) => {
    const profile = await profiler.stop()
    if (profile) sendJson(res, profile)
    else refuse(res, 409, 'No profile is running')
  }

  const heap: Action = async (res) => {
    if (sendingSnapshot) return refuse(res, 409, 'One at a time')
    sendingSnapshot = true
    try {
      res.setHeader('Content-Type', 'application/json')
      // A client that stops reading would keep the snapshot in memory.
      res.setTimeout(stallMs, () => cut(res))
      await pipeline(getHeapSnapshot(), res, { end: false })
      res.end()
    } finally {
      sendingSnapshot = false
    }
  }

  const routes = new Map<string, [methods: string[], action: Action]>([
    ['/metrics', [['GET', 'HEAD'], metrics]],
    ['/cpu/start', [['POST'], startCpu]],
    ['/cpu/stop', [['POST'], stopCpu]],
    ['/heap', [['POST'], heap]],
  ])

  return catchErrors((req, res) => {
    const path = req.url?.split('?')[0] ?? ''
    const [methods = [], action] = routes.get(path) ?? []
    if (mayBeWebPage(req)) return refuse(res, 403)
    if (!action) return refuse(res, 404)
    if (methods.includes(req.method ?? '')) return action(res)
    res.setHeader('Allow', methods.join(', '))
    refuse(res, 405)
  })
}

/**
 * A page in a browser on this machine can reach loopback too. Its POST has an
 * Origin. If it points its own domain at 127.0.0.1, Host gives that away.
 */
function mayBeWebPage({ headers }: IncomingMessage): boolean {
  const host = String(headers[':authority'] ?? headers.host) // HTTP/2, or 1.
  const isLocal = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i.test(host)
  return !isLocal || headers.origin !== undefined
}
