import assert from 'node:assert/strict'
import { test } from 'node:test'
import { highlight } from './highlight.ts'

const inner = async (...args) => /<code>(.*)<\/code>/s.exec(await highlight(...args))[1]

test('only the words that have a colour get an element', async () => {
  assert.equal(
    await inner('const n = count(1)\n// Why', 'ts'),
    '<span class="keyword">const</span> n = <span class="name">count</span>(<span class="literal">1</span>)\n<span class="comment">// Why</span>',
  )
})

test('markup in code stays text, in any language', async () => {
  for (const language of ['ts', 'html', 'sh', 'no-such-language']) {
    const html = await inner("'<b>&amp;</b>'", language)
    assert.equal(html.replace(/<\/?span[^>]*>/g, ''), "'&lt;b>&amp;amp;&lt;/b>'", language)
  }
})
