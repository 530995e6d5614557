// A client leaves while its handler is working, and the server is stopped.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { connect } from 'node:http2'
import { describe, test } from 'node:test'
import { openSocket } from '#testing/http'
import { startProcess } from '#testing/process'

const GET = 'GET / HTTP/1.1\r\nHost: a\r\nAccept: text/event-stream\r\n\r\n'

/** `work` ends only after the server has closed, when cleanUp could start. */
async function start(t, make, { graceMs = 600_000, pool = true } = {}) {
  const script = `
    import { once } from 'node:events'
    import { createServer } from 'node:http'
    import http2 from 'node:http2'
    import { PassThrough } from 'node:stream'
    import { setTimeout as sleep } from 'node:timers/promises'
    import { gracefulShutdown } from './shutdown.ts'
    const load = async (name) => (await import(name)).default()
    const started = () => console.log('Started')
    async function work() {
      started()
      await once(server, 'close')
      await sleep(20)
      console.log('Saved')
      return 'Saved'
    }
    const server = ${make}
    const pool = ${pool} && setInterval(() => {}, 1000)
    function cleanUp() {
      clearInterval(pool)
      console.log('Cleaned up')
    }
    gracefulShutdown(server, { graceMs: ${graceMs}, cleanUp })
    server.listen(0, '127.0.0.1', () => console.log(server.address().port))`
  const cwd = import.meta.dirname
  const app = startProcess(t, process.execPath, ['-e', script], { cwd })
  const [port] = await app.printed(/\d+(?=\n)/)
  const client = make.startsWith('http2')
    ? connect(`http://127.0.0.1:${port}`)
    : await openSocket(t, Number(port), GET)
  client.request?.().on('error', () => {})
  await app.printed(/Started/)
  return { ...app, client }
}

describe('cleanUp', { concurrency: 2 }, () => {
  for (const [name, make] of Object.entries({
    'a promise': 'createServer(() => work())',
    'work after the answer':
      'createServer(async (_, res) => res.end() && work())',
    'a callback': 'createServer((_, res) => void work().then(() => res.end()))',
    'HTTP/2':
      'http2.createServer((_, res) => void work().then(() => res.end()))',
    Express: `createServer((await load('express'))
      .use(async (_, res) => res.send(await work())))`,
    'Express in an async wrapper': `((app) =>
      createServer(async (req, res) => app(req, res))
    )((await load('express')).use(async (_, res) => res.send(await work())))`,
    Fastify: `(await (await load('fastify')).get('/', work).ready()).server`,
  })) {
    test(`waits for ${name}`, async (t) => {
      const { child, client, printed, exited, output } = await start(t, make)
      // As the last connection, it is the one that lets the server close.
      child.kill('SIGTERM')
      await printed(/no longer ready/)
      client.destroy()
      assert.deepEqual(await exited, [0, null])
      assert.match(output(), /Saved\nCleaned up\nStopped\n$/)
    })
  }

  for (const [name, body, options] of [
    ['a pipe', 'new PassThrough().pipe(res)'],
    ['an event stream', 'res.writeHead(200).write("data")'],
    ['a promise that ends with no answer', 'return once(res, "close")'],
    ['a handler that has nothing left to wait for', '', { pool: false }],
  ]) {
    test(`does not wait for ${name}`, async (t) => {
      const make = `createServer((_, res) => { started(); ${body} })`
      const { child, client, exited, output } = await start(t, make, options)
      client.destroy()
      child.kill('SIGTERM')
      assert.deepEqual(await exited, [0, null])
      assert.match(output(), /Cleaned up\nStopped\n$/)
    })
  }

  test('runs after graceMs if a handler never finishes', async (t) => {
    const make = 'createServer(() => new Promise(started))'
    const app = await start(t, make, { graceMs: 50 })
    await once(app.client.end().resume(), 'close')
    app.child.kill('SIGTERM')
    assert.deepEqual(await app.exited, [1, null])
    assert.match(app.output(), /giving up/)
    assert.match(app.output(), /Cleaned up/)
  })
})
