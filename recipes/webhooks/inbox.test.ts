import assert from 'node:assert/strict'
import { EventEmitter, on, once } from 'node:events'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { PassThrough } from 'node:stream'
import { test } from 'node:test'
import { setImmediate } from 'node:timers/promises'
import { scratchFolder, startProcess } from '#testing/process'
import { Inbox } from './inbox.ts'

/** `next` resolves with each call of the work in turn, as "id attempt". */
function open(t, work = (_event, _context) => {}, options = {}) {
  const calls = new EventEmitter()
  const seen = on(calls, 'call')
  const errors = []
  const inbox = new Inbox(
    options.path ?? ':memory:',
    (event, context) => {
      calls.emit('call', `${context.id} ${context.attempt}`)
      return work(event, context)
    },
    { retryMs: 1, report: (error) => errors.push(error.message), ...options },
  )
  // The inbox's own timer does not keep a process alive.
  const alive = setInterval(() => {}, 1000)
  t.after(() => clearInterval(alive))
  t.after(() => inbox.close())
  return { inbox, errors, next: async () => (await seen.next()).value[0] }
}

test('an id is taken once: before, during and after its work', async (t) => {
  const gate = Promise.withResolvers()
  const { inbox, next } = open(t, () => gate.promise)
  assert.equal(inbox.add('a', '1'), 'saved')
  assert.equal(inbox.add('a', '1'), 'duplicate')
  assert.equal(await next(), 'a 1')
  assert.equal(inbox.add('a', '1'), 'duplicate')
  inbox.add('b', '1')
  gate.resolve(0)
  assert.equal(await next(), 'b 1')
  assert.equal(inbox.add('a', '1'), 'duplicate')
})

test('a full inbox has room again once the work is done', async (t) => {
  const { inbox, next } = open(t, undefined, { maxWaiting: 2 })
  const outcomes = ['a', 'b', 'c', 'a'].map((id) => inbox.add(id, '1'))
  assert.deepEqual(outcomes, ['saved', 'saved', 'full', 'duplicate'])
  assert.deepEqual([await next(), await next()], ['a 1', 'b 1'])
  assert.equal(inbox.add('c', '1'), 'saved')
})

test('failing work is retried, and then gives up its place', async (t) => {
  const options = { maxAttempts: 3, maxWaiting: 1 }
  const { inbox, next, errors } = open(t, () => assert.fail('No'), options)
  inbox.add('a', '1')
  for (const attempt of [1, 2, 3]) assert.equal(await next(), `a ${attempt}`)
  assert.equal(inbox.add('b', '1'), 'saved')
  assert.equal(await next(), 'b 1')
  assert.deepEqual(errors.slice(0, 3), ['No', 'No', 'No'])
})

test('an event that failed for good can be sent again', async (t) => {
  const { inbox, next } = open(t, () => assert.fail('No'), { maxAttempts: 1 })
  inbox.add('a', '1')
  inbox.add('b', '1')
  assert.deepEqual([await next(), await next()], ['a 1', 'b 1'])
  assert.equal(inbox.add('a', '1'), 'saved')
  assert.equal(await next(), 'a 1')
})

test('work that hangs is aborted, and holds nothing up', async (t) => {
  const signals = []
  function hang(_event, { signal }) {
    signals.push(signal)
    return new Promise(() => {})
  }
  const options = { workMs: 5, abandonMs: 50, maxAttempts: 2 }
  const { inbox, next, errors } = open(t, hang, options)
  inbox.add('a', '1')
  inbox.add('b', '1')
  assert.deepEqual([await next(), await next()], ['a 1', 'b 1'])
  assert.equal(signals[0].aborted, true)
  assert.equal(errors[0], 'Not done in 5 ms')
  assert.deepEqual([await next(), await next()].sort(), ['a 2', 'b 2'])
})

/** Moves the mocked clock on, a second at a time. */
async function pass(t, seconds) {
  for (let second = 0; second < seconds; second++) {
    t.mock.timers.tick(1000)
    await setImmediate()
  }
}

for (const [ending, expected] of [
  ['resolve', [1]],
  ['reject', [1, 2]],
]) {
  test(`late work is left to ${ending}, by a second inbox too`, async (t) => {
    t.mock.timers.enable({ apis: ['setTimeout', 'setInterval', 'Date'] })
    const options = { path: join(scratchFolder(t), 'db'), retryMs: 60_000 }
    const gate = Promise.withResolvers()
    const attempts = []
    const work = (_, { attempt }) => attempts.push(attempt) > 1 || gate.promise
    open(t, work, options).inbox.add('a', '1')
    open(t, work, options)
    await pass(t, 300)
    const meanwhile = [...attempts]
    gate[ending](new Error('Late'))
    await pass(t, 300)
    assert.deepEqual([meanwhile, attempts], [[1], expected])
  })
}

test('an event is a duplicate during its last attempt', async (t) => {
  const gate = Promise.withResolvers()
  const { inbox, next } = open(t, () => gate.promise, { maxAttempts: 1 })
  inbox.add('a', '1')
  await next()
  const outcome = inbox.add('a', '1')
  gate.resolve(0)
  assert.equal(outcome, 'duplicate')
})

test('close waits for work that is past its time limit', async (t) => {
  const path = join(scratchFolder(t), 'inbox.db')
  const gate = Promise.withResolvers()
  const first = open(t, (wait) => wait && gate.promise, { path, workMs: 5 })
  first.inbox.add('a', 'true')
  first.inbox.add('b', 'false')
  await first.next()
  await first.next()
  const closed = first.inbox.close()
  await setImmediate()
  gate.resolve(0)
  await closed
  const db = new DatabaseSync(path)
  t.after(() => db.close())
  assert.equal(db.prepare('SELECT count(done) AS n FROM events').get().n, 2)
})

test('two processes on one file save and do each event once', async (t) => {
  const program = `
    import { Inbox } from '${new URL('./inbox.ts', import.meta.url)}'
    const inbox = new Inbox(process.argv[1], (n) => console.log('Did', n))
    console.log('Open')
    process.stdin.on('end', () => inbox.close()).on('data', () => {
      for (let n = 0; n < 100; n++) {
        if (inbox.add(String(n), String(n)) === 'saved') console.log('Saved', n)
      }
    })`
  const path = join(scratchFolder(t), 'inbox.db')
  const args = ['--input-type=module', '-e', program, path]
  const both = [0, 1].map(() => startProcess(t, process.execPath, args))
  const output = () => both.map((one) => one.output()).join('')
  await Promise.all(both.map(({ printed }) => printed(/Open/)))
  for (const { child } of both) child.stdin.write('Go')
  await new Promise((resolve) => {
    for (const { child, exited } of both) {
      exited.then(resolve)
      child.on('output', () => /Did 99/.test(output()) && resolve())
    }
  })
  for (const { child } of both) child.stdin.end()
  for (const { exited } of both) assert.equal((await exited)[0], 0, output())
  assert.equal(output().match(/Saved/g).length, 100)
  assert.equal(output().match(/Did/g).length, 100)
})

test('an integer that a number cannot hold keeps its digits', async (t) => {
  const { promise, resolve } = Promise.withResolvers()
  const numbers = '9007199254740993,-9007199254740993,9007199254740991,0.1,6e23'
  open(t, resolve).inbox.add('a', `{"ids":[${numbers}]}`)
  assert.deepEqual(await promise, {
    ids: ['9007199254740993', '-9007199254740993', 2 ** 53 - 1, 0.1, 6e23],
  })
})

test('a file with only the events table is counted and worked', async (t) => {
  const path = join(scratchFolder(t), 'inbox.db')
  const db = new DatabaseSync(path)
  db.exec(`
    CREATE TABLE events (
      id TEXT PRIMARY KEY, attempts INTEGER NOT NULL DEFAULT 0,
      due INTEGER, done INTEGER, json TEXT
    );
    INSERT INTO events VALUES ('a', 3, 1, NULL, '1'), ('b', 1, 2, NULL, '1')`)
  const { inbox, next } = open(t, undefined, { path, maxWaiting: 2 })
  assert.equal(inbox.add('c', '1'), 'full')
  db.exec("DELETE FROM events WHERE id = 'b'")
  db.close()
  assert.equal(inbox.add('c', '1'), 'saved')
  assert.deepEqual([await next(), await next()], ['a 4', 'c 1'])
})

test('an old id is forgotten', async (t) => {
  const { inbox, next } = open(t, undefined, { rememberMs: -1 })
  inbox.add('a', '1')
  inbox.add('b', '1')
  await next()
  await next()
  assert.equal(inbox.add('a', '1'), 'saved')
})

test('close waits for the work, and its id is remembered', async (t) => {
  const path = join(scratchFolder(t), 'inbox.db')
  const gate = Promise.withResolvers()
  const first = open(t, () => gate.promise, { path })
  first.inbox.add('a', '1')
  first.inbox.add('b', '1')
  await first.next()
  const closed = first.inbox.close()
  gate.resolve(0)
  await closed
  const { inbox, next } = open(t, undefined, { path })
  assert.equal(await next(), 'b 1')
  assert.equal(inbox.add('a', '1'), 'duplicate')
})

async function killedAtWork(t) {
  const path = join(scratchFolder(t), 'inbox.db')
  const program = `
    import { Inbox } from '${new URL('./inbox.ts', import.meta.url)}'
    const die = () => process.kill(process.pid, 'SIGKILL')
    new Inbox(process.argv[1], die, { workMs: 1 }).add('a', '1')
    setInterval(() => {}, 1000)`
  const args = ['--input-type=module', '-e', program, path]
  const { exited } = startProcess(t, process.execPath, args)
  assert.deepEqual(await exited, [null, 'SIGKILL'])
  return path
}

test('an event survives a process that is killed at work', async (t) => {
  const path = await killedAtWork(t)
  assert.equal(await open(t, undefined, { path }).next(), 'a 2')
})

test('a crash in the last attempt is reported', async (t) => {
  const { promise, resolve: report } = Promise.withResolvers()
  open(t, undefined, { path: await killedAtWork(t), maxAttempts: 1, report })
  assert.match((await promise).message, /last attempt/)
})

test('a failure is printed to output, in one line', async (t) => {
  const output = new PassThrough()
  const inbox = new Inbox(':memory:', () => assert.fail('No'), { output })
  open(t) // Keeps the process alive.
  t.after(() => inbox.close())
  inbox.add('a', '1')
  const [line] = await once(output, 'data')
  assert.match(String(line), /^\{"id":"a","error":".*No.*\}\n$/)
})
