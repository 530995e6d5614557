// The bindings through which Node's library and the event loop drive each other.
import { context, inContext } from '../async-context.ts'
import { browser } from '../browser.ts'
import { loop } from '../event-loop.ts'
import { refusal } from '../output.ts'

const nothing = (): void => {}

export const promiseHooks = {
  onReject: (_kind: number, _promise: unknown, _reason?: unknown): void => {},
}

export const timers = {
  timeoutInfo: loop.timeoutInfo,
  immediateInfo: loop.immediateInfo,
  // Ignored: boot.ts makes its own callbacks for timers and immediates, which can be paused.
  setupTimers: nothing,
  getLibuvNow: (): number => loop.now(),
  scheduleTimer: (ms: number): void => loop.scheduleTimer(ms),
  toggleTimerRef: (): void => loop.wake(),
  toggleImmediateRef: (): void => loop.wake(),
}

export const taskQueue = {
  tickInfo: loop.tickInfo,
  // Nothing to do: the browser runs microtasks when the current task ends, which is next.
  runMicrotasks: nothing,
  enqueueMicrotask: (work: () => void): void => browser.queueMicrotask(inContext(work)),
  setTickCallback(runTicks: () => void): void {
    loop.hooks.runTicks = runTicks
  },
  setPromiseRejectCallback(onReject: typeof promiseHooks.onReject): void {
    promiseHooks.onReject = onReject
  },
}

export const asyncContextFrame = {
  getContinuationPreservedEmbedderData: (): unknown => context.frame,
  setContinuationPreservedEmbedderData(frame: unknown): void {
    context.frame = frame
  },
}

export const asyncWrap = {
  // The current id, its trigger, the last id given out, and "no default trigger".
  async_id_fields: Float64Array.of(0, 0, 1, -1),
  async_ids_stack: new Float64Array(4096),
  setupHooks: nothing,
  setCallbackTrampoline: nothing,
  registerDestroyHook: nothing,
  queueDestroyAsyncId: nothing,
  clearAsyncIdStack: nothing,
  executionAsyncResource: nothing,
  lazyExecutionAsyncResource: nothing,
  setPromiseHooks: refusal('async_hooks.createHook'),
}
