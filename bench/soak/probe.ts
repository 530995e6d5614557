// Preloaded into the server under test, to report what it holds.
import { createHook } from 'node:async_hooks'
import cluster from 'node:cluster'
import { subscribe } from 'node:diagnostics_channel'
import { readdirSync } from 'node:fs'
import { isMainThread } from 'node:worker_threads'
import { ask } from '../child.ts'
import { peakKib } from '../peak-memory.ts'

export interface Holdings {
  heapMb: number
  /** Those that are still in memory, whether they are over or not. */
  responses: number
  sockets: number
  timers: number
  threads: number
  descriptors: number
  peakMb: number
}

if (isMainThread) {
  // getActiveResourcesInfo misses timers that are unref'd, and those can leak too.
  const timers = new Set<number>()
  createHook({
    init: (id, type) => type === 'Timeout' && timers.add(id),
    destroy: (id) => timers.delete(id),
  }).enable()

  // A few hundred leaked responses would fit within the heap's slack.
  let responses = 0
  const collected = new FinalizationRegistry(() => responses--)
  subscribe('http.server.request.start', (message) => {
    responses++
    collected.register((message as { response: object }).response, undefined)
  })

  let threads = 0
  process.on('worker', (worker) => {
    threads++
    worker.once('exit', () => threads--)
  })

  process.on('message', async () => {
    // A cluster's workers have this probe too, and count with their primary.
    const workers = Object.values(cluster.workers ?? {}).flatMap((each) => each?.process ?? [])
    const theirs = await Promise.all(workers.map((worker) => ask<Holdings>(worker, 'report')))
    globalThis.gc?.()
    const { heapUsed, arrayBuffers } = process.memoryUsage()
    const own: Holdings = {
      heapMb: (heapUsed + arrayBuffers) / 1e6,
      responses,
      sockets: process.getActiveResourcesInfo().filter((type) => type === 'TCPSocketWrap').length,
      timers: timers.size,
      threads,
      descriptors: readdirSync('/dev/fd').length,
      peakMb: (peakKib() * 1024) / 1e6,
    }
    process.send?.(theirs.reduce(together, own))
  })
}

if (isMainThread && cluster.isPrimary) {
  process.on('disconnect', () => process.exit())
  // Or a server that had stopped would stay alive for the probe.
  process.channel?.unref()
}

function together(a: Holdings, b: Holdings): Holdings {
  const sum = { ...a }
  for (const key of Object.keys(a) as (keyof Holdings)[]) sum[key] += b[key]
  // The limit on memory is for each process.
  return { ...sum, peakMb: Math.max(a.peakMb, b.peakMb) }
}
