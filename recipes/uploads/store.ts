// Streams the files of a multipart form into a folder that exists:
// const { files, fields } = await saveUpload(req, folder, { maxBytes })

import { randomUUID } from 'node:crypto'
import { createWriteStream } from 'node:fs'
import { open, readdir, rename, rm, stat, writeFile } from 'node:fs/promises'
import type { IncomingMessage } from 'node:http'
import { basename, join } from 'node:path'
import type { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { HttpError } from './http-error.ts'
import { type Fields, readMultipart, type UploadLimits } from './multipart.ts'

/** No upload takes this long, so an older `.part` file is from a crash. */
const ABANDONED_MS = 24 * 3_600_000
/** Chunks that wait in this much memory go to the disk in one write. */
const highWaterMark = 256 * 1024
const sweptAt = new Map<string, number>()

export interface StoredFile {
  id: string
  name: string
  bytes: number
}

/** Stores every file of a form in the folder, or else none of them. */
export async function saveUpload(
  req: IncomingMessage,
  folder: string,
  limits: UploadLimits = {},
): Promise<{ files: [StoredFile, ...StoredFile[]]; fields: Fields }> {
  const files: StoredFile[] = []
  const writes: Promise<void>[] = []

  function onFile(name: string, content: Readable): Promise<void> {
    const file = { id: randomUUID(), name, bytes: 0 }
    const written = write(folder, file, content)
    files.push(file)
    writes.push(written)
    return written
  }

  // #region all-or-none
  try {
    await sweep(folder)
    const fields = await readMultipart(req, onFile, limits)
    await Promise.all(writes)
    const [first, ...others] = files
    if (!first) throw new HttpError(400, 'The form has no file')
    for (const file of files) await publish(folder, file)
    await flushFolder(folder)
    return { files: [first, ...others], fields }
  } catch (error) {
    // Wait first, or a file that is still being opened would come back.
    await Promise.allSettled(writes)
    for (const { id } of files) await remove(folder, id)
    throw error
  }
  // #endregion
}

/** Removes a stored file. False if there is none with this id. */
export async function deleteUpload(
  folder: string,
  id: string,
): Promise<boolean> {
  if (!isUploadId(id)) return false
  const path = join(folder, id)
  try {
    await rename(path, `${path}.part`) // After a crash, `sweep` finds the rest.
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return false
    throw error
  }
  await remove(folder, id)
  await flushFolder(folder)
  return true
}

/** Only what could be one of our own ids gets to be part of a path. */
export function isUploadId(id: string): boolean {
  return /^[\da-f-]{36}$/.test(id)
}

async function write(
  folder: string,
  file: StoredFile,
  content: Readable,
): Promise<void> {
  const path = join(folder, `${file.id}.part`)
  // Without `flush`, the bytes may be only in memory when we report success.
  const disk = createWriteStream(path, { flush: true, highWaterMark })
  const closed = new Promise<void>((resolve) => disk.on('close', resolve))
  await pipeline(content, disk).finally(() => closed)
  file.bytes = disk.bytesWritten
}

/** The record beside the content stands in for a row in your database. */
async function publish(folder: string, file: StoredFile): Promise<void> {
  const path = join(folder, file.id)
  await writeFile(`${path}.json`, JSON.stringify(file), { flush: true })
  await rename(`${path}.part`, path) // Last: until then, `sweep` can find it.
}

/** A file's name is stored in its folder, which needs a flush of its own. */
async function flushFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return // There, Node cannot flush one.
  const handle = await open(folder)
  await handle.sync().finally(() => handle.close())
}

/** Once a day, removes the unfinished files that a killed process has left. */
async function sweep(folder: string): Promise<void> {
  const limit = Date.now() - ABANDONED_MS
  if ((sweptAt.get(folder) ?? 0) > limit) return
  // An app may have a folder for each of its users.
  if (sweptAt.size > 10_000) sweptAt.clear()
  sweptAt.set(folder, Date.now())
  for (const name of await readdir(folder)) {
    if (!/^[\da-f-]{36}\.part$/.test(name)) continue
    // Another upload may have finished with it by now.
    const info = await stat(join(folder, name)).catch(() => undefined)
    if (info && info.mtimeMs < limit)
      await remove(folder, basename(name, '.part'))
  }
}

async function remove(folder: string, id: string): Promise<void> {
  for (const suffix of ['.json', '.part', '']) {
    await rm(join(folder, id + suffix), { force: true })
  }
}
