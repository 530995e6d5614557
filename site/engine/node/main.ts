// One Node process, or one of its threads. The kernel starts this in a worker of its own.
// First, because whatwg-url looks for SharedArrayBuffer as it loads.
import './modules/shared-memory.ts'
import { contextHooks } from './async-context.ts'
import { promiseHooks } from './bindings/scheduling.ts'
import { boot } from './boot.ts'
import { loop, pause } from './event-loop.ts'
import { naturalEnd, uncaught } from './exit.ts'
import { launch, receive, send, whenLaunched } from './kernel.ts'
import { loadCore, requireInternal, scope } from './library.ts'
import { moduleHooks, runMain } from './loader/modules.ts'
import { hooksName } from './loader/names.ts'
import { print } from './output.ts'

let mainSettled = false

function onEmpty(): void {
  const { process } = scope
  process.emit('beforeExit', Number(process.exitCode ?? 0))
  // A listener may have found more to do, at once or after a tick.
  loop.hooks.onEmpty = () => {
    if (!mainSettled && process.exitCode === undefined) {
      print('Warning: Detected unsettled top-level await\n')
      process.exitCode = 13
    }
    naturalEnd.isReached = true
    process.exit()
  }
  process.nextTick(() => {
    if (loop.isAlive) loop.hooks.onEmpty = onEmpty
  })
}

async function start(): Promise<void> {
  Object.assign(loop.hooks, { onError: uncaught, onEmpty })
  Object.defineProperty(globalThis, hooksName, { value: { ...contextHooks, ...moduleHooks } })
  await loop.hold(loadCore().then(boot))
  if (launch.thread) send({ type: 'thread', id: 0, news: { kind: 'online' } })
  if (launch.isTapped) requireInternal('engine/cookbook-tap')
  await runMain(launch.main)
}

addEventListener('error', (event) => {
  event.preventDefault()
  uncaught(event.error)
})
addEventListener('unhandledrejection', (event) => {
  event.preventDefault()
  if (event.reason !== pause) promiseHooks.onReject(0, event.promise, event.reason)
  loop.wake()
})
addEventListener('rejectionhandled', ({ promise }) => {
  promiseHooks.onReject(1, promise)
  loop.wake()
})
receive({ 'tell-when-idle': () => loop.whenIdle(() => send({ type: 'idle' })) })

whenLaunched(() => {
  start()
    .catch((error: unknown) => uncaught(error, true))
    .finally(() => {
      mainSettled = true
      loop.wake()
    })
})
