// Add to the end, and never change one that has run.
export const migrations: string[] = [
  `CREATE TABLE users (name TEXT PRIMARY KEY, hash TEXT NOT NULL) STRICT;
   CREATE TABLE notes (
     -- AUTOINCREMENT, so that a new note never gets a deleted one's id.
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     owner TEXT NOT NULL REFERENCES users,
     text TEXT NOT NULL,
     fileId TEXT,
     fileName TEXT
   ) STRICT;
   CREATE INDEX notes_by_owner ON notes (owner, id)`,
]
