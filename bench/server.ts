// One side of one workload, in a process of its own, which reports what it has used.
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { peakKib } from './peak-memory.ts'
import { type Factory, loadPiece } from './piece.ts'

export interface Usage {
  cpuSeconds: number
  peakMb: number
  /** The longest that the event loop was held up since the last report. */
  stallMs: number
}

const [name = '', side = '', size] = process.argv.slice(2)
const server = createServer()
const factory = (await loadPiece(name)).listeners[side] as Factory
server.on('request', await factory(Number(size), server))
server.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }, () => {
  process.send?.((server.address() as AddressInfo).port)
})

// The monitor wakes the process every millisecond, so it runs only while a round does.
const delay = monitorEventLoopDelay({ resolution: 1 })
process.on('message', (moment) => {
  if (moment === 'before') delay.enable()
  else delay.disable()
  const { userCPUTime, systemCPUTime } = process.resourceUsage()
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6
  process.send?.({
    cpuSeconds,
    peakMb: (peakKib() * 1024) / 1e6,
    stallMs: delay.max / 1e6,
  } satisfies Usage)
  delay.reset()
})
process.on('disconnect', () => process.exit())
