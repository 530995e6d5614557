import assert from 'node:assert/strict'
import { once } from 'node:events'
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { Agent } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { open, openSocket, request, serve } from '#testing/http'
import { scratchFolder, startProcess, startServer } from '#testing/process'
import { supervise } from './supervise.ts'

const here = (file) => new URL(file, import.meta.url)

/** A cluster whose workers cannot start while the file "broken" exists. */
async function startCluster(t, options = {}, stop = 'retireOnSignal(server)') {
  const cwd = scratchFolder(t)
  writeFileSync(
    join(cwd, 'app.mjs'),
    `import cluster from 'node:cluster'
    import { existsSync } from 'node:fs'
    import { createServer } from 'node:http'
    import { setTimeout as sleep } from 'node:timers/promises'
    import { gracefulShutdown } from '${here('../graceful-shutdown/shutdown.ts')}'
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
      server.keepAliveTimeout = 600_000
      const cleanUp = () => sleep(50).then(() => console.log('Cleaned up'))
      ${stop}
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

for (const stop of ['retireOnSignal', 'gracefulShutdown']) {
  test(`two rolling restarts drop no request, with ${stop}`, (t) =>
    restartUnderLoad(t, `${stop}(server)`))
}

async function restartUnderLoad(t, stop) {
  const { child, printed, pid, port } = await startCluster(t, {}, stop)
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
}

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
  assert.deepEqual(await exited, [1, null])
  assert.match(output(), /A worker ended with SIGKILL/)
  assert.doesNotMatch(output(), /Starting another/)
})

test('idle and silent connections do not hold up a stop', async (t) => {
  const { child, exited, port, pid } = await startCluster(t, { workers: 1 })
  await openSocket(t, port)
  await pid(new Agent({ keepAlive: true }))
  child.kill('SIGTERM')
  assert.deepEqual(await exited, [0, null])
})

for (const stop of [
  "retireOnSignal(server); process.once('SIGTERM', cleanUp)",
  "retireOnSignal(server); server.once('close', cleanUp)",
  'retireOnSignal(server); gracefulShutdown(server, { cleanUp })',
  'gracefulShutdown(server, { cleanUp })',
]) {
  test(`workers finish their clean-up: ${stop}`, async (t) => {
    const { child, exited, output } = await startCluster(t, {}, stop)
    child.kill('SIGTERM')
    assert.deepEqual(await exited, [0, null])
    assert.equal(output().match(/Cleaned up/g)?.length, 2)
  })
}

test('workers finish their requests if the primary is killed', async (t) => {
  const { child, exited, port } = await startCluster(t)
  const slow = await open(port, '/until-signal')
  child.kill('SIGKILL')
  assert.match(await text(slow), /^\d+!$/)
  await exited // Only when the workers, which share its output, have gone.
})

test('a connection on its way to a worker that dies is closed', async (t) => {
  const { port, pid } = await startCluster(t)
  const doomed = await pid()
  await pid()
  process.kill(doomed, 'SIGSTOP')
  const socket = await openSocket(t, port)
  await pid() // Connections are handed out in order.
  process.kill(doomed, 'SIGKILL')
  await once(socket.resume(), 'close')
})

for (const [name, link, how] of [
  ['inside current', 'current', (path) => ['app.mjs', { cwd: path }]],
  [
    'inside a link',
    'live',
    (path) => ['app.mjs', { cwd: path, env: { PWD: path } }],
  ],
  ['through a link', 'live', (path) => [join(path, 'app.mjs'), { cwd: path }]],
]) {
  test(`started ${name}, a restart runs the new release`, async (t) => {
    const root = scratchFolder(t)
    const path = join(root, link)
    function deploy(release) {
      const folder = join(root, 'releases', release)
      mkdirSync(folder, { recursive: true })
      writeFileSync(join(folder, 'data'), release)
      writeFileSync(
        join(folder, 'app.mjs'),
        `import cluster from 'node:cluster'
        import { readFileSync } from 'node:fs'
        import { createServer } from 'node:http'
        import { supervise } from '${here('./supervise.ts')}'
        const app = (_, res) => res.end('${release} ' + readFileSync('data'))
        if (cluster.isPrimary) console.log('Port', await supervise({ workers: 1 }))
        else createServer(app).listen(0, '127.0.0.1')`,
      )
      rmSync(path, { force: true })
      symlinkSync(folder, path)
    }
    deploy('old')
    const [file, options] = how(path)
    const { child, printed } = startProcess(
      t,
      process.execPath,
      [file],
      options,
    )
    const [port] = await printed(/\d+(?=\n)/)
    deploy('new')
    child.kill('SIGHUP')
    await printed(/Every worker is new/)
    assert.equal((await request(Number(port))).text, 'new new')
  })
}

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
