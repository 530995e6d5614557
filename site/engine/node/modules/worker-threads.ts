// `node:worker_threads`. Each thread is a worker of the kernel's, which passes the messages on.
import type { EventEmitter } from 'node:events'
import { inContext } from '../async-context.ts'
import { withNodeCloneErrors } from '../bindings/util.ts'
import { browser } from '../browser.ts'
import { loop } from '../event-loop.ts'
import { launch, newId, receive, send } from '../kernel.ts'
import { requireInternal } from '../library.ts'
import { nodeError, toPath } from '../loader/resolve.ts'
import type { Main, Parcel, ThreadNews } from '../messages.ts'
import { refuse } from '../output.ts'
import { applyChange, pack, sharing, unpack } from './shared-memory.ts'

interface Options {
  workerData?: unknown
  transferList?: Transferable[]
  env?: Record<string, string>
  argv?: unknown[]
  eval?: boolean
  name?: string
}

const parent = 0
const supported = ['workerData', 'transferList', 'env', 'argv', 'eval', 'name', 'execArgv']
/** The handler of messages from each thread that this one talks to: its parent and its children. */
const neighbours = new Map<number, (news: ThreadNews) => void>()
/** Messages from the parent wait until somebody listens. */
const unheard: Parcel[] = []
let hearParent = (): void => {}

function tell(id: number, news: ThreadNews): void {
  send({ type: 'thread', id, news })
}

function spread(news: ThreadNews, except?: number): void {
  const ids = [...neighbours.keys(), ...(launch.thread ? [parent] : [])]
  for (const id of ids) if (id !== except) tell(id, news)
}

sharing.onChange = spread

receive({
  thread({ id, news }) {
    if (news.kind === 'atomic') {
      applyChange(news)
      spread(news, id)
    } else if (id !== parent) neighbours.get(id)?.(news)
    else if (news.kind === 'message') {
      unheard.push(news.parcel)
      hearParent()
    }
  },
})

function parcel(value: unknown, list: Transferable[] | StructuredSerializeOptions = []): Parcel {
  const options = Array.isArray(list) ? { transfer: list } : list
  return withNodeCloneErrors(() => browser.structuredClone(pack(value), options))
}

function mainOf(file: string | URL, isCode?: boolean): Main {
  if (isCode) return { code: String(file), print: false }
  if (typeof file !== 'string') return { file: toPath(file) }
  if (!/^\.{0,2}\//.test(file)) throw nodeError('ERR_WORKER_PATH', file)
  return { file: launch.disk.locate(file.startsWith('/') ? file : `${launch.cwd}/${file}`).path }
}

export function workerThreads(): object {
  const Emitter = requireInternal<typeof EventEmitter>('events')

  class Port extends Emitter {
    readonly #id: number

    constructor(id: number) {
      super()
      this.#id = id
    }

    postMessage(value: unknown, transfer?: Transferable[]): void {
      tell(this.#id, { kind: 'message', parcel: parcel(value, transfer) })
    }

    ref(): void {
      loop.setRef(this, this.#id === parent || neighbours.has(this.#id))
    }

    unref(): void {
      loop.setRef(this, false)
    }
  }

  class Worker extends Port {
    threadId: number
    #exitCode: number | undefined

    constructor(file: string | URL, options: Options = {}) {
      const id = newId()
      super(id)
      const other = Object.keys(options).find((name) => !supported.includes(name))
      if (other) refuse(`A Worker's ${other} option`)
      const main = mainOf(file, options.eval)
      const argv = [
        process.execPath,
        'file' in main ? main.file : '[worker eval]',
        ...(options.argv ?? []).map(String),
      ]
      const data = parcel(options.workerData, options.transferList)
      send({ type: 'start-thread', id, main, argv, data, env: { ...(options.env ?? launch.env) } })
      this.threadId = id
      neighbours.set(
        id,
        inContext((news) => loop.queue(() => this.#hear(news))),
      )
      this.ref()
    }

    async terminate(): Promise<number | undefined> {
      if (this.#exitCode !== undefined) return undefined
      this.ref()
      send({ type: 'stop-thread', id: this.threadId })
      return new Promise((resolve) => this.once('exit', resolve))
    }

    async [Symbol.asyncDispose](): Promise<void> {
      await this.terminate()
    }

    #hear(news: ThreadNews): void {
      if (news.kind === 'message') this.emit('message', unpack(news.parcel))
      if (news.kind === 'online') this.emit('online')
      if (news.kind === 'error')
        this.emit('error', Object.assign(news.error as object, news.fields))
      if (news.kind !== 'exit') return
      neighbours.delete(this.threadId)
      this.unref()
      this.threadId = -1
      this.#exitCode = news.code
      this.emit('exit', news.code)
    }
  }

  function openParentPort(): Port {
    const port = new Port(parent)
    hearParent = () =>
      loop.queue(() => {
        if (unheard.length === 0 || port.listenerCount('message') === 0) return
        hearParent()
        port.emit('message', unpack(unheard.shift() as Parcel))
      })
    port.on('removeListener', () => port.listenerCount('message') === 0 && port.unref())
    port.on('newListener', (event) => {
      if (event !== 'message') return
      port.ref()
      hearParent()
    })
    return Object.assign(port, { close: () => port.removeAllListeners('message').unref() })
  }

  return {
    Worker,
    isMainThread: !launch.thread,
    isInternalThread: false,
    threadId: launch.thread ? launch.id : 0,
    parentPort: launch.thread ? openParentPort() : null,
    workerData: launch.thread ? unpack(launch.thread.data) : null,
    resourceLimits: {},
    // Node's own classes ask for these. Here none of them could be cloned whole anyway.
    markAsUncloneable(): void {},
    markAsUntransferable(): void {},
  }
}
