// A process's connection to the kernel.
import { Disk } from '../system/disk.ts'
import type { Change } from '../system/inodes.ts'
import { dispatch, type Handlers, type Launch, type ToKernel, type ToProcess } from './messages.ts'

/** What the kernel started this process with. It is filled in before anything else runs. */
export const launch = {} as Launch & { disk: Disk }

/** Each hears of a change that another process has made to the disk, just before it is applied. */
export const diskWatchers = new Set<(change: Change) => void>()

const handlers: Handlers<ToProcess> = {}
let line: MessagePort | undefined
let ended = false
let lastId = 0

export function send(message: ToKernel): void {
  // Code can catch the throw that stands in for an exit, but nothing that it does then is seen.
  if (!ended) line?.postMessage(message)
  ended ||= message.type === 'exit'
}

export function hasEnded(): boolean {
  return ended
}

export function receive(more: Handlers<ToProcess>): void {
  Object.assign(handlers, more)
}

/** For a socket or a thread. Ids that the kernel gives out are negative. */
export function newId(): number {
  return ++lastId
}

export function whenLaunched(start: () => void): void {
  addEventListener('message', ({ ports }) => {
    line = ports[0]
    if (line) line.onmessage = ({ data }: MessageEvent<ToProcess>) => dispatch(handlers, data)
  })
  receive({
    launch(message) {
      const disk = new Disk(message.launch.root, message.launch.id)
      disk.onChange = (change, time) => send({ type: 'disk', change, time })
      Object.assign(launch, message.launch, { disk })
      start()
    },
    disk({ change, time }) {
      for (const watcher of diskWatchers) watcher(change)
      launch.disk.inodes.apply(change, time)
    },
    ports: ({ ports }) => Object.assign(launch, { ports }),
  })
}
