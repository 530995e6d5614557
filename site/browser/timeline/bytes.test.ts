import assert from 'node:assert/strict'
import { test } from 'node:test'
import { piecesOf } from './bytes.ts'

const base64 = (text) => Buffer.from(text, 'latin1').toString('base64')
const join = (pieces) =>
  pieces.map(({ kind, text }) => (kind === 'hex' ? `[${text}]` : text)).join('')
const shown = (text, isChunked) =>
  join(piecesOf({ size: text.length, start: base64(text) }, isChunked))

test('line ends are visible, and half a character is hex', () => {
  assert.equal(shown('a\r\nb\rcaf\xc3\xa9\ncaf\xc3'), 'a\\r\\n\nb\\rcafé\\n\ncaf[c3]')
})

test('a character that would hide or reorder text is hex', () => {
  assert.equal(shown('a\xe2\x80\xaeb'), 'a[e2 80 ae]b')
})

test('a binary body is hex, under a head that is text', () => {
  assert.equal(
    shown('HTTP/1.1 200 OK\r\n\r\n\x1f\x8b\r\n'),
    'HTTP/1.1 200 OK\\r\\n\n\\r\\n\n[1f 8b 0d 0a]',
  )
})

test('chunk sizes are explained only in a chunked response, and not inside its data', () => {
  const body = 'a\r\n1\r\nabcdefg\r\n0\r\n\r\n'
  assert.deepEqual(shown(body, true).match(/ {2}.*/g), [
    '  a chunk of 10 bytes',
    '  the last chunk: the body is whole',
  ])
  assert.doesNotMatch(shown(body, false), /chunk/)
})

test('what was not kept is counted', () => {
  const bytes = { size: 100, start: base64('ab'), end: base64('z') }
  assert.equal(join(piecesOf(bytes)), 'ab\n… 97 bytes not kept …\nz')
})
