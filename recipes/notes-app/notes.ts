// The table of notes. Every query names the owner.
import type { DatabaseSync } from 'node:sqlite'
import { HttpError } from '../errors/http-error.ts'
import { transaction } from '../sqlite/database.ts'
import type { StoredFile } from '../uploads/store.ts'

export type Note = {
  id: number
  text: string
  /** Both are null for a note without an attachment. */
  fileId: string | null
  fileName: string | null
}

const COLUMNS = 'id, text, fileId, fileName'

export class Notes {
  readonly #db: DatabaseSync

  constructor(db: DatabaseSync) {
    this.#db = db
  }

  add(owner: string, text: string): Note {
    const sql = 'INSERT INTO notes (owner, text) VALUES (?, ?)'
    return this.#one(`${sql} RETURNING ${COLUMNS}`, owner, text)
  }

  /** Oldest first, beginning after the note with this id. */
  list(owner: string, after: number, limit: number): Note[] {
    const sql = `SELECT ${COLUMNS} FROM notes
      WHERE owner = ? AND id > ? ORDER BY id LIMIT ?`
    return this.#db.prepare(sql).all(owner, after, limit) as Note[]
  }

  // #region find
  find(owner: string, id: string): Note {
    const sql = `SELECT ${COLUMNS} FROM notes WHERE owner = ? AND id = ?`
    return this.#one(sql, owner, id)
  }

  #one(sql: string, ...values: string[]): Note {
    const [note] = this.#db.prepare(sql).all(...values) as Note[]
    if (!note) throw new HttpError(404, 'No such note')
    return note
  }
  // #endregion

  change(owner: string, id: string, text: string): Note {
    const sql = 'UPDATE notes SET text = ? WHERE owner = ? AND id = ?'
    return this.#one(`${sql} RETURNING ${COLUMNS}`, text, owner, id)
  }

  remove(owner: string, id: string): Note {
    const sql = 'DELETE FROM notes WHERE owner = ? AND id = ?'
    return this.#one(`${sql} RETURNING ${COLUMNS}`, owner, id)
  }

  /** Gives a note this file, or none. Returns the note as it was before. */
  setFile(owner: string, id: string, file?: StoredFile): Note {
    return transaction(this.#db, () => {
      const before = this.find(owner, id)
      this.#db
        .prepare('UPDATE notes SET fileId = ?, fileName = ? WHERE id = ?')
        .run(file?.id ?? null, file?.name ?? null, before.id)
      return before
    })
  }
}
