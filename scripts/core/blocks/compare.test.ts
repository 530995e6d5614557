import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { compare, differs } from './compare.ts'
import { diffRow } from './diff-row.ts'
import { SampleLedger } from './samples.ts'

const diffOf = (page, real, vary = []) =>
  compare({ lines: page.split('\n'), line: 1, vary }, real, new SampleLedger())
const agrees = (page, real, vary) => !differs(diffOf(page, `${real}\n`, vary))

const [a, b, c, d] = ['a', 'b', 'c', 'd'].map(
  (x) => `${x.repeat(8)}-1111-4111-8111-${'1'.repeat(12)}`,
)

test('a sample stands only for a value of its shape', () => {
  const cases = [
    ['time', 'at 2026-03-03T10:00:00.000Z', 'at 2027-01-09T23:59:01.120Z', 'at yesterday'],
    ['time', '[03/Mar/2026:10:00:00 +0000]', '[09/Jan/2027:23:59:01 +0000]', '[1767225600]'],
    ['duration', 'took 12 ms', 'took 3.5 ms', 'took NaN ms'],
    ['uuid', `id ${a}`, `id ${b}`, 'id undefined'],
    ['token', 'k=0123456789abcdef', 'k=fedcba9876543210', 'k=fedcba98765432'],
    ['size', 'Content-Length: 1000', 'Content-Length: 1050', 'Content-Length: 7000'],
  ]
  for (const [shape, sample, right, wrong] of cases) {
    assert.equal(agrees(sample, right, [shape]), true, right)
    assert.equal(agrees(sample, wrong, [shape]), false, wrong)
    assert.equal(agrees(sample, right, []), false, `${right}, undeclared`)
  }
})

test('a Date header always varies, but must be a date', () => {
  const sample = 'Date: Tue, 03 Mar 2026 10:00:00 GMT'
  assert.equal(agrees(sample, 'Date: Sat, 09 Jan 2027 23:59:01 GMT'), true)
  assert.equal(agrees(sample, 'Date: Invalid Date'), false)
})

test('sample ids and real ids pair off one to one', () => {
  assert.equal(agrees(`${a}\n${a}\n${b}`, `${c}\n${c}\n${d}`, ['uuid']), true)
  assert.equal(agrees(`${a}\n${a}`, `${c}\n${d}`, ['uuid']), false)
  assert.equal(agrees(`${a}\n${b}`, `${c}\n${c}`, ['uuid']), false)
})

test('without samples, only the very same text agrees', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a.*+?()[]\\^$| \n') })
  await fc.assert(
    fc.property(
      text,
      text,
      (page, real) => agrees(page, page) && agrees(page, real) === (page === real),
    ),
    { seed: 1, numRuns: 500 },
  )
})

test('a diff shows what is invisible', () => {
  const rows = (real) => diffOf('Hi', real).map(diffRow)
  assert.deepEqual(rows('Hi'), ['- Hi', '+ Hi  (no newline at the end)'])
  assert.deepEqual(rows('Hi \n'), ['- Hi', '+ Hi·'])
  assert.deepEqual(rows('Hi\n\n'), ['  Hi', '+ (empty line)'])
  assert.deepEqual(rows('\x1b[2JHi\t\u200b\n'), ['- Hi', '+ \\u{1b}[2JHi\\t\\u{200b}'])
})
