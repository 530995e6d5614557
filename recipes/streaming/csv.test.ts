import assert from 'node:assert/strict'
import { test } from 'node:test'
import { request } from '#testing/http'
import { startServer } from '#testing/process'
import { needs, run } from '#testing/programs'
import { csvRow } from './csv.ts'

test('numbers, booleans and gaps are written plainly', () => {
  assert.equal(csvRow([-2, 3n, true, null, undefined, '']), '-2,3,true,,,\r\n')
})

test('whatever could start a formula stays text', () => {
  const starts = ['=', '+', '-', '@', '＝', ' =', '\t', '\r', '\n', '\0']
  for (const start of starts) assert.match(csvRow([`${start}1+1`]), /^"?'/)
  assert.equal(csvRow([['=1']]), '"[""=1""]"\r\n')
  assert.equal(csvRow(['a;=1', 'a-b']), '"a;=1",a-b\r\n')
})

test('a number stays one, unless a spreadsheet would change it', () => {
  const kept = ['-12.50', '0', '0.5', '999999999999999', '-0.33333333333333333']
  for (const cell of [...kept, -1e-7, 1e21]) {
    assert.equal(csvRow([cell]), `${cell}\r\n`)
  }
  const ids = ['9007199254740993', 2n ** 63n, 2 ** 53, '-1234567890123456']
  for (const cell of [...ids, '01234', '12E3', '+4930123', -Infinity]) {
    assert.equal(csvRow([cell]), `'${cell}\r\n`)
  }
})

test('dates, bytes, objects and a lone gap keep their values', () => {
  assert.equal(
    csvRow([new Date(0), Uint8Array.of(0, 255), { a: [1, null] }]),
    '1970-01-01T00:00:00.000Z,\\x00ff,"{""a"":[1,null]}"\r\n',
  )
  assert.equal(csvRow([null]), '""\r\n')
})

test('a download starts with the mark of UTF-8', async (t) => {
  for (const entry of ['./usage.ts', './server.ts']) {
    const { port } = await startServer(t, new URL(entry, import.meta.url))
    const { body } = await request(port, '/reviews.csv')
    assert.equal(body.toString('hex', 0, 3), 'efbbbf')
  }
})

test("Python's parser reads the same cells", needs('python3'), async (t) => {
  const cells = ['a,b', '"', 'a",=1,"', 'a\r\nb', 'a\n=1', 'Zoë 🍵', ' a ', '']
  const script = `import csv, io, json, sys
print(json.dumps(list(csv.reader(io.StringIO(sys.argv[1], newline='')))))`
  const file = csvRow(cells).repeat(2)
  const { output } = await run(t, 'python3', ['-c', script, file])
  assert.deepEqual(JSON.parse(output), [cells, cells])
})
