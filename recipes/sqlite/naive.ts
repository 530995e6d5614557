import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createApi } from './api.ts'
import { type Account, createBank } from './bank.ts'
import { openDatabase } from './database.ts'
import { HttpError } from './http-error.ts'
import { migrations } from './migrations.ts'

const db = openDatabase(':memory:', migrations)
const add = db.prepare(
  'UPDATE accounts SET balance = balance + ? WHERE name = ?',
)

const api = createApi({
  open: createBank(db).open,
  find(name: string): Account | undefined {
    // Wrong: the client's text becomes part of the SQL.
    const sql = `SELECT * FROM accounts WHERE name = '${name}'`
    return db.prepare(sql).get() as Account | undefined
  },
  transfer({ from, to, amount }): void {
    // Wrong: this is saved at once, whatever happens next.
    add.run(-amount, from)
    if (add.run(amount, to).changes === 0) {
      throw new HttpError(409, 'The receiver is unknown')
    }
  },
})
const server = createServer(api)

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
