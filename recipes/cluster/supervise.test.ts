import assert from 'node:assert/strict'
import { rmSync, writeFileSync } from 'node:fs'
import { Agent } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { open, request, serve } from '#testing/http'
import { scratchFolder, startProcess, startServer } from '#testing/process'
import { supervise } from './supervise.ts'

const here = (file) => new URL(file, import.meta.url)

/** A cluster whose workers cannot start while the file "broken" exists. */
async function startCluster(t, options = {}) {
  const cwd = scratchFolder(t)
  writeFileSync(
    join(cwd, 'app.mjs'),
    `import cluster from 'node:cluster'
    import { existsSync } from 'node:fs'
    import { createServer } from 'node:http'
    import { retireOnSignal } from '${here('./retire.ts')}'
    import { supervise } from '${here('./supervise.ts')}'
    if (cluster.isPrimary) {
      const port = await supervise(${JSON.stringify({ workers: 2, ...options })})
      console.log('Listening on http://localhost:' + port)
    } else {
      if (existsSync('broken')) process.exit(3)
      const server = createServer((req, res) => {
        if (req.url === '/until-signal') process.once('SIGTERM', () => res.end('!'))
        if (req.url === '/') res.end(String(process.pid))
        else res.write(String(process.pid))
      })
      retireOnSignal(server)
      server.listen(0, '127.0.0.1')
    }`,
  )
  const started = await startServer(t, pathToFileURL(join(cwd, 'app.mjs')), {
    cwd,
  })
  const pid = async (agent = false) =>
    Number((await request(started.port, '/', { method: 'POST', agent })).text)
  return { ...started, pid, broken: join(cwd, 'broken') }
}

test('two rolling restarts drop no request, on kept connections or new ones', async (t) => {
  const { child, printed, pid, port } = await startCluster(t)
  const first = new Set([await pid(), await pid()])
  assert.equal(first.size, 2)
  const slow = await open(port, '/until-signal')

  let isOver = false
  async function client(agent) {
    let last = 0
    while (!isOver || first.has(last)) last = await pid(agent)
    if (agent) agent.destroy()
  }
  const clients = [
    false,
    false,
    ...[1, 2, 3].map(() => new Agent({ keepAlive: true })),
  ]
  async function restartTwice() {
    child.kill('SIGHUP')
    await printed(/Restarting/)
    child.kill('SIGHUP')
    await printed(/(Every worker is new[\s\S]*){2}/)
    isOver = true
  }
  await Promise.all([restartTwice(), ...clients.map(client)])
  assert.match(await text(slow), /^\d+!$/)
})

test('code that cannot start leaves the old workers serving', async (t) => {
  const { child, printed, pid, broken } = await startCluster(t)
  const before = [await pid(), await pid()].sort()
  writeFileSync(broken, '')
  child.kill('SIGHUP')
  await printed(/could not start. The old workers carry on/)
  assert.deepEqual([await pid(), await pid()].sort(), before)
})

test('the pause doubles while replacements fail, and they recover', async (t) => {
  const { printed, pid, broken, output } = await startCluster(t)
  writeFileSync(broken, '')
  process.kill(await pid(), 'SIGKILL')
  await printed(/in 400 ms/)
  assert.match(output(), /with SIGKILL\n.* 100 ms\n.* 200 ms\n.* 400 ms\n/)
  rmSync(broken)
  await printed(/2 of 2 workers are serving/)
  assert.notEqual(await pid(), await pid())
})

test('SIGTERM lets a request finish, and kills a worker that never does', async (t) => {
  const { child, exited, port, output } = await startCluster(t, {
    graceMs: 5000,
  })
  const [ending, endless] = [
    await open(port, '/until-signal'),
    await open(port, '/endless'),
  ]
  child.kill('SIGTERM')
  assert.match(await text(ending), /^\d+!$/)
  await assert.rejects(text(endless), { code: 'ECONNRESET' })
  assert.deepEqual(await exited, [0, null])
  assert.doesNotMatch(output(), /Starting another/)
})

test('a failed start is reported only once every worker has gone', async (t) => {
  const file = join(scratchFolder(t), 'app.mjs')
  writeFileSync(
    file,
    `import cluster from 'node:cluster'
    import { supervise } from '${here('./supervise.ts')}'
    if (cluster.isPrimary) {
      await supervise({ workers: 3 }).catch(({ message }) => {
        const left = Object.values(cluster.workers).filter((it) => !it.isDead())
        console.log(message + ', and ' + left.length + ' are left')
      })
    } else if (cluster.worker.id === 1) process.exit(3)`,
  )
  const { exited, output } = startProcess(t, process.execPath, [file])
  assert.deepEqual(await exited, [0, null])
  assert.match(output(), /^A worker could not start, and 0 are left$/m)
})

test('a signal while a worker asks for a taken port hides no error', async (t) => {
  const { port } = await serve(t, () => {})
  const file = join(scratchFolder(t), 'app.mjs')
  writeFileSync(
    file,
    `import cluster from 'node:cluster'
    import { createServer } from 'node:http'
    import { retireOnSignal } from '${here('./retire.ts')}'
    if (cluster.isPrimary) cluster.fork()
    else {
      const server = createServer()
      retireOnSignal(server)
      server.listen(${port}, '127.0.0.1')
      // The question has gone to the primary by then, and has no answer yet.
      process.nextTick(() => process.emit('SIGTERM'))
    }`,
  )
  const { exited, output } = startProcess(t, process.execPath, [file])
  await exited
  assert.match(output(), /^Error: bind EADDRINUSE/m)
})

test('a bad number of workers is refused', async () => {
  for (const workers of [0, 1.5, Number.NaN])
    await assert.rejects(supervise({ workers }), RangeError)
})
