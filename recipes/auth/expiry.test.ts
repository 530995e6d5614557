import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { test } from 'node:test'
import { request, serve } from '#testing/http'
import { AccessTokens } from './access-tokens.ts'
import { requireScope } from './require-scope.ts'

const EVENTS = { 'Content-Type': 'text/event-stream' }
const EXPORT = { 'Content-Disposition': 'attachment' }

// A step is a head to send, or a number of seconds to let pass.
for (const [name, steps, expected] of [
  ['a stream runs while its token lasts', [EVENTS, 299], 'Secret'],
  ['a stream is cut when its token expires', [EVENTS, 300], 'cut'],
  ['so is one that begins after that', [300, EVENTS, 1], 'cut'],
  ['slow work is still answered', [600], 'Secret'],
  ['a file runs to its end', [{ 'Content-Length': 6 }, 600], 'Secret'],
  ['so does an export of unknown length', [EXPORT, 600], 'Secret'],
]) {
  test(name, async (t) => {
    t.mock.timers.enable({ apis: ['setTimeout', 'Date'] })
    const key = randomBytes(32)
    const tokens = new AccessTokens({ key, issuer: 'a', audience: 'b' })
    function handler(_req, res) {
      for (const step of steps) {
        if (typeof step === 'number') t.mock.timers.tick(step * 1000)
        else res.writeHead(200, step).flushHeaders()
      }
      res.end('Secret')
    }
    const identify = (token) => tokens.verify(token)
    const guarded = requireScope(handler, { scope: 'read', identify })
    const { port } = await serve(t, guarded)
    const token = await tokens.issue({ id: 'a', scopes: ['read'] })
    const headers = { authorization: `Bearer ${token}` }
    const answer = request(port, '/', { headers })
    assert.equal((await answer.catch(() => ({ text: 'cut' }))).text, expected)
  })
}

test('a token that has passed still expires, and is never shared', async (t) => {
  t.mock.timers.enable({ apis: ['Date'] })
  const options = { key: randomBytes(32), issuer: 'a', audience: 'b' }
  const tokens = new AccessTokens(options)
  const token = await tokens.issue({ id: 'a', scopes: ['read'] })
  const first = await tokens.verify(token)
  first.scopes.push('write')
  t.mock.timers.tick(299_999)
  assert.deepEqual((await tokens.verify(token)).scopes, ['read'])
  assert.equal(await tokens.verify(token.replace(/[^.]+$/, '')), undefined)
  const rotated = new AccessTokens({ ...options, key: randomBytes(32) })
  assert.equal(await rotated.verify(token), undefined)
  t.mock.timers.tick(1)
  assert.equal(await tokens.verify(token), undefined)
})
