import assert from 'node:assert/strict'
import { getEventListeners } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { test } from 'node:test'
import { scratchFolder, startProcess } from '#testing/process'
import { HttpError } from './http-error.ts'
import { PoolClosedError, QueueFullError, WorkerPool } from './pool.ts'

const moduleOf = (source) =>
  new URL(`data:text/javascript,${encodeURIComponent(source)}`)

// Each job is a line of code, so a test shows what its worker does.
const evaluate = moduleOf(`
  import { parentPort, threadId } from 'node:worker_threads'
  export default (job) => eval(job.code ?? job)`)

function poolOf(t, options, module = evaluate) {
  const pool = new WorkerPool(module, { size: 1, ...options })
  t.after(() => pool.close())
  return pool
}

test('jobs get their own results, from no more than size threads', async (t) => {
  const pool = poolOf(t, { size: 2 })
  const numbers = Array.from({ length: 200 }, (_, n) => n)
  const results = await Promise.all(
    numbers.map((n) => pool.run(`Promise.resolve([${n}, threadId])`)),
  )
  assert.deepEqual(
    results.map(([n]) => n),
    numbers,
  )
  assert.equal(new Set(results.map(([, thread]) => thread)).size, 2)
})

test('maxQueue counts waiting jobs, which run in order', async (t) => {
  for (const maxQueue of [0, 2]) {
    const pool = poolOf(t, { maxQueue })
    const count = () => pool.run('globalThis.n = (globalThis.n ?? 0) + 1')
    const expected = [1, 2, 3].slice(0, maxQueue + 1)
    const accepted = expected.map(count)
    assert.deepEqual([pool.running, pool.waiting], [1, maxQueue])
    await assert.rejects(count(), QueueFullError)
    assert.deepEqual(await Promise.all(accepted), expected)
    assert.equal(await count(), maxQueue + 2)
  }
})

test('errors keep their type, message, code and stack', async (t) => {
  const pool = poolOf(t)
  const error = await pool
    .run(`class Late extends RangeError { name = 'Late'; code = 7; f = () => {} }
      ;(function inner() { throw new Late('too late', { cause: 'rain' }) })()`)
    .catch((error) => error)
  assert.ok(error instanceof RangeError)
  const { name, message, code, cause } = error
  assert.deepEqual(
    [name, message, code, cause],
    ['Late', 'too late', 7, 'rain'],
  )
  assert.match(error.stack, /at inner/)
  await assert.rejects(pool.run('new URL("")'), { code: 'ERR_INVALID_URL' })
  await assert.rejects(pool.run('throw null'), (thrown) => thrown === null)
  await assert.rejects(pool.run('throw () => 1'), /\(\) => 1/)
})

test('an HttpError stays one, and no other error becomes one', async (t) => {
  const refusing = moduleOf(`
    import { HttpError } from '${new URL('http-error.ts', import.meta.url)}'
    export default (ours) => {
      if (ours) throw new HttpError(429, 'Wait', { headers: { A: 'b' } })
      throw Object.assign(new Error(), { name: 'HttpError', status: 401 })
    }`)
  const pool = poolOf(t, {}, refusing)
  const ours = await pool.run(true).catch((error) => error)
  assert.ok(ours instanceof HttpError)
  const { status, message, problem, headers } = ours
  assert.deepEqual(
    [status, message, problem.detail, headers],
    [429, 'Wait', 'Wait', { A: 'b' }],
  )
  await assert.rejects(pool.run(false), (e) => !(e instanceof HttpError))
})

test('a worker that dies fails only its own job', async (t) => {
  const pool = poolOf(t)
  const crash = 'new Promise(() => setImmediate(() => { throw Error("bang") }))'
  const jobs = ['1', 'process.exit(0)', '2', crash, '3']
  const results = await Promise.all(
    jobs.map((job) => pool.run(job).catch((error) => error.message)),
  )
  assert.deepEqual(results, [1, 'Worker exited with 0', 2, 'bang', 3])
})

test('a death between jobs is logged and fails neither', async (t) => {
  const output = new PassThrough()
  const pool = poolOf(t, { output })
  const jobs = ['Promise.reject(Error("stray")); 1', '2']
  assert.deepEqual(await Promise.all(jobs.map((job) => pool.run(job))), [1, 2])
  assert.match(String(output.read()), /between jobs: Error: stray/)
})

test('a module that cannot load fails its jobs, with no loop', async (t) => {
  const spawned = t.mock.fn()
  process.on('worker', spawned)
  t.after(() => process.off('worker', spawned))
  for (const [module, expected, threads] of [
    [new URL('missing.ts', import.meta.url), /Cannot find module/, 1],
    [moduleOf('export default ('), SyntaxError, 1],
    [moduleOf('export const job = 1'), /must export a function/, 1],
    [moduleOf('process.exit(3)'), /exited with 3/, 2],
  ]) {
    spawned.mock.resetCalls()
    const pool = poolOf(t, {}, module)
    await Promise.all([1, 2].map((n) => assert.rejects(pool.run(n), expected)))
    await pool.close()
    assert.equal(spawned.mock.callCount(), threads)
  }
})

test('a value that cannot be cloned fails only its job', async (t) => {
  const pool = poolOf(t)
  const jobs = [() => {}, '1', Symbol(), '() => {}', '2']
  const results = await Promise.all(
    jobs.map((job) => pool.run(job).catch((error) => error.name)),
  )
  const failed = 'DataCloneError'
  assert.deepEqual(results, [failed, 1, failed, failed, 2])
})

test('a message that a job posts is not taken for its result', async (t) => {
  const job = 'parentPort.postMessage(null); parentPort.postMessage({}); 1'
  assert.equal(await poolOf(t).run(job), 1)
})

test('abort removes a waiting job and frees its place', async (t) => {
  const pool = poolOf(t, { maxQueue: 1 })
  const controller = new AbortController()
  const first = pool.run('1')
  const second = pool.run('globalThis.ran = true', controller)
  controller.abort(new Error('changed my mind'))
  await assert.rejects(second, /changed my mind/)
  await assert.rejects(pool.run('globalThis.ran = true', controller), /mind/)
  const third = pool.run('globalThis.ran')
  assert.deepEqual([await first, await third], [1, undefined])
})

test('abort stops a running job, and the pool carries on', async (t) => {
  const pool = poolOf(t, { maxQueue: 0 })
  const controller = new AbortController()
  const cell = new Int32Array(new SharedArrayBuffer(4))
  const started = Atomics.waitAsync(cell, 0, 0).value
  const code = 'Atomics.notify(job.cell, 0); while (true);'
  const endless = pool.run({ code, cell }, controller)
  await started
  controller.abort()
  await assert.rejects(endless, { name: 'AbortError' })
  const next = pool.run('1')
  // Its thread is still being replaced, which must not look like a queue.
  assert.deepEqual([pool.running, pool.waiting], [1, 0])
  assert.equal(await next, 1)
})

test('a finished job lets go of its signal', async (t) => {
  const { signal } = new AbortController()
  await poolOf(t).run('1', { signal })
  assert.deepEqual(getEventListeners(signal, 'abort'), [])
})

test('close finishes accepted jobs and refuses new ones', async (t) => {
  const pool = poolOf(t)
  const results = []
  const keep = (result) => results.push(result)
  for (const job of ['1', 'process.exit()', '2']) {
    pool.run(job).then(keep, () => keep('died'))
  }
  const closing = [pool.close(), pool.close()]
  await assert.rejects(pool.run('3'), PoolClosedError)
  await Promise.race(closing)
  assert.deepEqual(results, [1, 'died', 2])
})

test('a process waits for a job, but not for an idle pool', async (t) => {
  const script = join(scratchFolder(t), 'script.mjs')
  writeFileSync(
    script,
    `import { WorkerPool } from '${new URL('pool.ts', import.meta.url)}'
    const pool = new WorkerPool(new URL(${JSON.stringify(evaluate)}))
    console.log(await pool.run('"a"'), await pool.run('"b"'))`,
  )
  const { exited, output } = startProcess(t, process.execPath, [script])
  assert.deepEqual([await exited, output()], [[0, null], 'a b\n'])
})

test('limits that make no sense are refused', () => {
  for (const options of [{ size: 0 }, { size: 1.5 }, { maxQueue: NaN }]) {
    assert.throws(() => new WorkerPool(evaluate, options), RangeError)
  }
})
