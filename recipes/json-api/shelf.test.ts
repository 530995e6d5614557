import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { Shelf } from './shelf.ts'

const fields = { title: 'a', year: 1 }

test('every page and every book is found, whichever were deleted', () => {
  const property = fc.property(fc.array(fc.boolean()), (keeps) => {
    const shelf = new Shelf()
    const entries = keeps.map(() => shelf.add(fields))
    const gone = entries.filter((_, at) => !keeps[at])
    for (const entry of gone) shelf.remove(entry)
    for (const entry of gone) {
      assert.throws(() => shelf.get(String(entry.book.id)), { status: 404 })
      assert.throws(() => shelf.remove(entry), { status: 404 })
      assert.throws(() => shelf.replace(entry, fields), { status: 404 })
    }
    const kept = entries.filter((_, at) => keeps[at]).map(({ book }) => book)
    for (const book of kept) assert.equal(shelf.get(String(book.id)).book, book)
    for (let id = 0; id <= keeps.length + 1; id++) {
      const later = kept.filter((book) => book.id > id)
      assert.deepEqual(shelf.after(id, 3), later.slice(0, 3))
    }
  })
  fc.assert(property, { seed: 1 })
})

test('an id has one spelling', () => {
  const shelf = new Shelf()
  shelf.add(fields)
  for (const id of ['01', '1.0', '1e0', ' 1', '', 'x']) {
    assert.throws(() => shelf.get(id), { status: 404 })
  }
})

test('the last page looks at a few books, and not at all before it', () => {
  const shelf = new Shelf()
  let looks = 0
  for (let n = 0; n < 10_000; n++) {
    const entry = shelf.add(fields)
    const { book } = entry
    Object.defineProperty(entry, 'book', { get: () => ++looks && book })
  }
  assert.equal(shelf.after(9990, 20).length, 10)
  assert.ok(looks < 50, `${looks} looks`)
})
