import type { Bytes } from '../../system/bytes.ts'
import type { Channel } from '../../system/channels.ts'
import { SystemError, Unavailable } from '../../system/errors.ts'
import type { Inode } from '../../system/inodes.ts'
import type { Task } from '../../system/task.ts'
import { only, trying } from './errors.ts'

const mostMebibytes = 64

export function findFile(task: Task, name: Bytes): Inode | undefined {
  return name ? task.system.disk.find(task.resolve(name)) : undefined
}

export function openFile(task: Task, name: Bytes): Channel | undefined {
  const channel = trying(() => task.open(name))
  return channel instanceof SystemError ? undefined : channel
}

/** What the real curl does with a folder as input differs with each option and file system. */
export function refuseFolder(task: Task, name: Bytes): void {
  if (findFile(task, name)?.kind === 'folder') throw new Unavailable("A folder as curl's input")
}

/** All of a file, or of standard input for `-`. Undefined if it cannot be opened. */
export async function readFile(task: Task, name: Bytes): Promise<Bytes | undefined> {
  if (name !== '-') refuseFolder(task, name)
  const channel = name === '-' ? 0 : openFile(task, name)
  if (channel === undefined) return undefined
  let all = ''
  while (all.length <= mostMebibytes * 2 ** 20) {
    const bytes = await task.read(channel).catch(endOfFile)
    if (!bytes) return all
    all += bytes
  }
  throw new Unavailable(`Reading over ${mostMebibytes} MiB into curl's memory`)
}

/** curl takes a failed read for the end of the file. */
export function endOfFile(error: unknown): Bytes {
  only(SystemError, error)
  return ''
}

/** How curl reads a file as text: each line up to its first CR or NUL, with nothing between. */
export function joinLines(content: Bytes): Bytes {
  return content.replace(/[^\n]{0,254}\n|[^\n]{1,255}/g, (line) => line.replace(/[\0\r\n].*/s, ''))
}
