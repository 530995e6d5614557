/** The recipe's level of compression, which the other sides get too. */
export const level = 3

export interface Book {
  id: number
  sku: string
  title: string
  inStock: boolean
}

/** Enough records to make this many bytes of JSON. */
export function records(bytes: number): Book[] {
  const rows: Book[] = []
  for (let id = 0, length = 0; length < bytes; id++) {
    const sku = (Math.imul(id + 1, 2_654_435_761) >>> 0).toString(36)
    const row = { id, sku, title: `Volume ${id}`, inStock: id % 3 > 0 }
    rows.push(row)
    length += JSON.stringify(row).length + 1
  }
  return rows
}

export const json = (bytes: number): string => JSON.stringify(records(bytes))
