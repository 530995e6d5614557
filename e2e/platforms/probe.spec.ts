import { join } from 'node:path'
import { finish } from '#testing/cookbook'
import { freePort } from '#testing/http'
import { startProcess } from '#testing/process'
import { packageRoot } from '../../scripts/support/paths.ts'
import { expect, test } from '../support/fixtures.ts'
import { nodeOfRelease } from './downloads.ts'

test("the site's probe.mjs needs only Node 20", async ({ t }) => {
  const PORT = `${await freePort(t)}`
  const start = `'${process.execPath}' scripts/probe/testing/cured-server.ts`
  const args = [join(packageRoot, 'dist/probe.mjs'), `127.0.0.1:${PORT}`, '--start', start]
  const more = ['--post', '/json', '--events', '/events', '--wait', '30', '--idle', '1']
  const options = { cwd: packageRoot, env: { PORT } }
  const run = await finish(startProcess(t, nodeOfRelease('20.20.2'), [...args, ...more], options))
  expect(run).toEqual({ code: 0, output: expect.stringContaining('0 fail, 0 advice, 30 pass') })
})
