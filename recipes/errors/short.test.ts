import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { request } from '#testing/http'
import { scratchFolder, startShort } from '#testing/process'
import { curl, needs } from '#testing/programs'

/** The short version, with a reader's own line at the start of its app. */
function startWith(t, line) {
  const code = readFileSync(new URL('./short.ts', import.meta.url), 'utf8')
  const path = join(scratchFolder(t), 'short.ts')
  writeFileSync(path, code.replace('  if (req.url', `${line};\n$&`))
  return startShort(t, { url: pathToFileURL(path) })
}

test('half a body fails in HTTP/1.0 too', needs('curl'), async (t) => {
  const half = "await new Promise((sent) => res.write('Half', sent))"
  const { url } = await startWith(t, half)
  assert.equal((await curl(t, '-0', `${url}/report`)).code, 56)
})

test('a throw after the end leaves a large body whole', async (t) => {
  const { port } = await startWith(t, 'res.end(Buffer.alloc(20_000_000))')
  assert.equal((await request(port, '/report')).body.length, 20_000_000)
})
