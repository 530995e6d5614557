// libuv's loop: timers, then I/O, then immediates, then closed handles. Promise reactions run only
// between a browser's tasks, so each callback gets a task of its own.
import { context, inContext } from './async-context.ts'
import { browser } from './browser.ts'
import { hasEnded } from './kernel.ts'

/** Thrown through Node's loops over timers and immediates, to let promise reactions run. */
export const pause = Symbol('pause')

/** What Node's library and the process give the loop. */
interface LoopHooks {
  runTicks(): void
  /** Returns when the next timer is due, or 0. */
  runTimers(now: number): number
  runImmediates(): void
  onError(error: unknown): void
  /** Nothing is left to wait for. */
  onEmpty(): void
}

class EventLoop {
  // Node's library reads and writes these three arrays directly.
  readonly tickInfo = new Uint8Array(2)
  readonly timeoutInfo = new Int32Array(1)
  readonly immediateInfo = new Uint32Array(3)
  /** Whatever keeps the process alive, besides timers. */
  readonly refs = new Set<object>()
  readonly hooks = {} as LoopHooks
  readonly #channel = new MessageChannel()
  readonly #steps = this.#turns()
  readonly #ready: (() => void)[] = []
  readonly #closing: (() => void)[] = []
  readonly #idleListeners: (() => void)[] = []
  #timerDue = Number.POSITIVE_INFINITY
  #alarm: number | undefined
  #awake = false
  #interrupted = false

  constructor() {
    this.#channel.port1.onmessage = () => this.#step()
  }

  now(): number {
    return Math.floor(browser.performance.now())
  }

  /** Runs a callback as the result of I/O would be, in the current async context. */
  queue(callback: () => void): void {
    this.#ready.push(inContext(callback))
    this.wake()
  }

  queueClose(callback: () => void): void {
    this.#closing.push(inContext(callback))
    this.wake()
  }

  /** Keeps the process alive while the browser works on something. */
  hold<Value>(work: Promise<Value>): Promise<Value> {
    this.refs.add(work)
    return work.finally(() => this.setRef(work, false))
  }

  setRef(holder: object, keepsAlive: boolean): void {
    if (keepsAlive) this.refs.add(holder)
    else if (this.refs.delete(holder)) this.wake()
  }

  scheduleTimer(ms: number): void {
    this.#timerDue = this.now() + ms
    this.wake()
  }

  whenIdle(listener: () => void): void {
    this.#idleListeners.push(listener)
    this.wake()
  }

  get isAlive(): boolean {
    const waiting = this.refs.size + this.#ready.length + this.#closing.length
    return waiting > 0 || Number(this.timeoutInfo[0]) > 0 || Number(this.immediateInfo[1]) > 0
  }

  wake(): void {
    if (this.#awake) return
    this.#awake = true
    this.#channel.port2.postMessage(0)
  }

  /** Yields each callback in turn, and nothing when there is none to run. */
  *#turns(): Generator<(() => void) | undefined> {
    for (;;) {
      const now = this.now()
      if (now >= this.#timerDue && this.isAlive) yield* this.#toTheEnd(() => this.#runTimers(now))
      yield* this.#ready.splice(0)
      if (this.immediateInfo[0] && this.isAlive) yield* this.#toTheEnd(this.hooks.runImmediates)
      yield* this.#closing.splice(0)
      const busy = this.#ready.length + this.#closing.length + Number(this.immediateInfo[1]) > 0
      // Even a busy turn ends with a task, so that messages get in.
      yield busy ? () => {} : undefined
    }
  }

  /**
   * `runList` can stop partway, at a pause or an error, so it is called again until it finishes.
   */
  *#toTheEnd(runList: () => void): Generator<() => void> {
    for (let done = false; !done; ) {
      yield () => {
        runList()
        done = true
      }
    }
  }

  #runTimers(now: number): void {
    this.#timerDue = Math.abs(this.hooks.runTimers(now)) || Number.POSITIVE_INFINITY
  }

  #step(): void {
    this.#awake = false
    if (hasEnded()) return
    browser.clearTimeout(this.#alarm)
    // Ticks that promise reactions have queued come before the next callback.
    if (!this.#hasTicks()) {
      const { value: callback } = this.#steps.next()
      if (!callback) return void this.#rest()
      this.#guard(callback)
    }
    if (this.#hasTicks()) this.#guard(this.hooks.runTicks)
    this.#interrupted = true
    this.wake()
  }

  #hasTicks(): boolean {
    return Boolean(this.tickInfo[0] || this.tickInfo[1])
  }

  #guard(callback: () => void): void {
    context.frame = undefined
    try {
      callback()
    } catch (error) {
      if (error !== pause) this.hooks.onError(error)
    }
  }

  #rest(): void {
    for (const listener of this.#idleListeners.splice(0)) listener()
    const busySinceLast = this.#interrupted
    this.#interrupted = false
    const wake = (): void => this.wake()
    if (this.isAlive) {
      const ms = this.#timerDue - browser.performance.now()
      if (ms <= 0) wake()
      else if (ms < 2 ** 31) this.#alarm = browser.setTimeout(wake, Math.ceil(ms))
    } else if (busySinceLast) {
      // The browser reports an unhandled rejection in a later task, which must not be missed.
      this.#alarm = browser.setTimeout(wake, 5)
    } else {
      this.#guard(this.hooks.onEmpty)
      wake()
    }
  }
}

export const loop = new EventLoop()
