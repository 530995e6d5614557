import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { freePort, request, serve } from '#testing/http'
import { scratchFolder, startProcess } from '#testing/process'

/** Runs short.ts on one core, with a worker that tells its process id. */
function start(t, port) {
  const file = join(scratchFolder(t), 'short.mts')
  const source = readFileSync(new URL('./short.ts', import.meta.url), 'utf8')
    .replace('availableParallelism()', '1')
    .replace('1000', '1')
    .replace("'127.0.0.1'", "$&, () => console.log('Worker', process.pid)")
  writeFileSync(file, source)
  return startProcess(t, process.execPath, [file], { env: { PORT: `${port}` } })
}

test('a worker that dies is replaced', async (t) => {
  const port = await freePort(t)
  const { printed } = start(t, port)
  await printed(/Listening/)
  const [, pid] = await printed(/Worker (\d+)\n/)
  process.kill(Number(pid), 'SIGKILL')
  await printed(/Worker \d+[\s\S]*Worker \d+/)
  assert.equal((await request(port)).status, 200)
})

test('a taken port is a failure', async (t) => {
  const { port } = await serve(t, () => {})
  assert.deepEqual(await start(t, port).exited, [1, null])
})
