import { z } from 'zod'
import { HttpError } from './http-error.ts'

// #region schema
export const bookSchema = z.strictObject({
  // A client may send back what it read. Only the id in the URL is used.
  id: z.int().optional(),
  title: z.string().trim().min(1).max(200),
  year: z.int().min(1).max(9999),
})
// #endregion

type Fields = z.infer<typeof bookSchema>

export interface Entry {
  book: Fields & { id: number }
  version: number
}

/** Books in memory, in the order of their ids. Ids are never reused. */
export class Shelf {
  readonly #entries: Entry[] = []
  readonly #maxBooks: number
  #lastId = 0

  constructor({ maxBooks = 10_000 }: { maxBooks?: number } = {}) {
    this.#maxBooks = maxBooks
  }

  add({ title, year }: Fields): Entry {
    if (this.#entries.length >= this.#maxBooks) {
      throw new HttpError(409, `The shelf is full at ${this.#maxBooks} books`)
    }
    const entry = { book: { id: ++this.#lastId, title, year }, version: 1 }
    this.#entries.push(entry)
    return entry
  }

  get(id = ''): Entry {
    const entry = this.#entries[this.#placeOf(Number(id))]
    if (entry && String(entry.book.id) === id) return entry
    throw new HttpError(404, 'No such book')
  }

  replace({ book, version }: Entry, { title, year }: Fields): Entry {
    const entry = { book: { id: book.id, title, year }, version: version + 1 }
    this.#entries[this.#placeOfHeld(book.id)] = entry
    return entry
  }

  remove({ book }: Entry): void {
    this.#entries.splice(this.#placeOfHeld(book.id), 1)
  }

  after(id: number, count: number): Entry['book'][] {
    const start = this.#placeOf(id + 1)
    return this.#entries.slice(start, start + count).map(({ book }) => book)
  }

  /** Throws if the book has gone, since its place is then another book's. */
  #placeOfHeld(id: number): number {
    return this.#placeOf(this.get(String(id)).book.id)
  }

  /**
   * Where this id is, or else the next higher one. Each step halves the range,
   * so the last page is found as quickly as the first.
   */
  #placeOf(id: number): number {
    let low = 0
    let high = this.#entries.length
    while (low < high) {
      const middle = Math.floor((low + high) / 2)
      if ((this.#entries[middle] as Entry).book.id < id) low = middle + 1
      else high = middle
    }
    return low
  }
}
