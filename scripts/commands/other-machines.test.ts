import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import { demoRecipe, eventually, finish, pageWith, pathWith } from '#testing/cookbook'
import { request, serve } from '#testing/http'
import { startProcess } from '#testing/process'
import { proxyWarning } from '../runner/localhost-problems.ts'
import { isFree, leasePort } from '../runner/ports.ts'
import { findProgram } from '../support/paths.ts'

const hi = '~~~console\n$ curl localhost:3000\nHi\n~~~'

describe('on other machines', { concurrency: 2 }, () => {
  // Git Bash starts, but without the descriptors above 2 that it was given.
  const gitBash = `#!${findProgram('bash')}\nexec ${findProgram('bash')} "$@" 3<&-\n`
  for (const [name, fault] of [
    ['no bash', /bash was not found/],
    ['Git Bash', /does not inherit descriptor 3.*WSL/],
  ]) {
    test(`with ${name}, recipe and eject work, and the others say why not`, async (t) => {
      const demo = demoRecipe(t, pageWith(hi))
      const env = { PATH: pathWith(demo.cwd, 'curl') }
      if (name === 'Git Bash') writeFileSync(join(env.PATH, 'bash'), gitBash, { mode: 0o755 })
      assert.equal((await demo.run(['eject', 'demo', 'mine'], env)).code, 0)
      for (const command of ['verify', 'doctor']) {
        const { code, output } = await demo.run([command], env)
        assert.match(output, fault)
        assert.notEqual(code, 0)
      }
      const run = demo.start(['recipe', 'demo', '--port', '0'], env)
      const [, port] = await run.printed(/^curl localhost:(\d+)$/m)
      assert.equal((await request(port)).text, 'Hi\n')
      run.child.kill('SIGINT')
      await eventually(() => isFree(Number(port)))
    })
  }

  test("recipe refuses a port that another program holds on IPv6's loopback", async (t) => {
    const { port, release } = await leasePort()
    t.after(release)
    const other = createServer().listen(port, '::1')
    t.after(() => other.close())
    if (await once(other, 'listening').then(() => false, Boolean)) return t.skip('No IPv6 here')
    const { code, output } = await demoRecipe(t, pageWith(hi)).run([
      'recipe',
      'demo',
      '--port',
      `${port}`,
    ])
    assert.match(output, new RegExp(`^Another program listens on \\[::1]:${port}.*--port.\\n$`))
    assert.equal(code, 2)
  })

  test('a proxy is noticed exactly when curl would use it, and the remedy works', async (t) => {
    const proxy = await serve(t, (_req, res) => res.end('proxy'))
    const { port } = await serve(t, (_req, res) => res.end('recipe'))
    const none = {
      http_proxy: '',
      HTTP_PROXY: '',
      https_proxy: '',
      HTTPS_PROXY: '',
      all_proxy: '',
      ALL_PROXY: '',
      no_proxy: '',
      NO_PROXY: '',
    }
    const answer = async (env, first = '') =>
      (
        await finish(
          startProcess(t, 'bash', ['-c', `${first}\ncurl -qs localhost:${port}`], { env }),
        )
      ).output
    for (const settings of [
      { http_proxy: proxy.url },
      { ALL_PROXY: proxy.url },
      { HTTP_PROXY: proxy.url },
      { http_proxy: proxy.url, no_proxy: '*' },
      { http_proxy: proxy.url, NO_PROXY: 'example.com, localhost' },
      { http_proxy: proxy.url, no_proxy: 'notlocalhost', NO_PROXY: 'localhost' },
    ]) {
      const env = { ...none, ...settings }
      const remedy = proxyWarning(env)?.replace(/.*run: /, '')
      assert.equal(await answer(env), remedy ? 'proxy' : 'recipe', JSON.stringify(settings))
      assert.equal(await answer(env, remedy), 'recipe')
    }
    const env = { ...none, http_proxy: proxy.url }
    const demo = demoRecipe(t, pageWith(hi))
    assert.match((await demo.run(['doctor'], env)).output, /^note http_proxy is set/m)
    await demo.start(['recipe', 'demo', '--port', '0'], env).printed(/^http_proxy is set/m)
  })

  test('commands that would race when pasted say so, in recipe and in a README', async (t) => {
    const racing = '~~~console\n$ curl -s localhost:3000/a &\nHi\n$ wait\n~~~'
    const demo = demoRecipe(t, pageWith(`${hi}\n\n${racing}`))
    await demo.run(['eject', 'demo', 'mine'])
    const run = demo.start(['recipe', 'demo', '--port', '0'])
    await run.printed(/^wait$/m)
    for (const text of [run.output(), readFileSync(join(demo.cwd, 'mine/README.md'), 'utf8')]) {
      assert.match(text, /^Enter these one at a time.*\n\n(```sh\n)?curl -s localhost:\d+\/a &$/m)
      assert.equal(text.match(/one at a time/g).length, 1)
    }
  })
})
