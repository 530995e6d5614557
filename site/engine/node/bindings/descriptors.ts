// A process's open files.
import { SystemError } from '../../system/errors.ts'
import type { Inode } from '../../system/inodes.ts'
import { launch } from '../kernel.ts'
import { constantOf } from '../library.ts'
import { refuse, writeOutput } from '../output.ts'
import { readStdinSync } from '../stdio.ts'
import { absolute } from './process.ts'

export type Path = string | Uint8Array

interface OpenFile {
  /** A number is standard input, output or error. Undefined is `/dev/null`. */
  target: Inode | number | undefined
  readable: boolean
  writable: boolean
  appends: boolean
  position: number
}

const devices: Record<string, number | undefined> = {
  stdin: 0,
  stdout: 1,
  stderr: 2,
  null: undefined,
}
const files = new Map<number, OpenFile>(
  [0, 1, 2].map((fd) => [
    fd,
    { target: fd, readable: fd === 0, writable: fd > 0, appends: false, position: 0 },
  ]),
)

export function fsConstant(name: string): number {
  return Number(constantOf<Record<string, number>>('constants', 'fs')[name])
}

export function pathOf(given: Path): string {
  const path = typeof given === 'string' ? given : Buffer.from(given).toString()
  if (path === '') throw new SystemError('ENOENT')
  // These exist on a real machine, so "no such file" would be untrue.
  if (/^\/(dev|proc|sys|etc|usr|bin|var|home)(\/|$)/.test(path)) refuse(`The file ${path}`)
  return absolute(path)
}

export function open(path: Path, flags: number, mode = 0o666): number {
  const has = (name: string): boolean => Boolean(flags & fsConstant(name))
  const writable = has('O_WRONLY') || has('O_RDWR')
  const options = {
    create: has('O_CREAT'),
    exclusive: has('O_EXCL'),
    truncate: has('O_TRUNC'),
    writable,
    mode,
  }
  const [, device = ''] = /^\/dev\/(\w+)$/.exec(String(path)) ?? []
  const isDevice = Object.hasOwn(devices, device)
  if (has('O_NOFOLLOW') && launch.disk.find(pathOf(path), false)?.kind === 'link')
    throw new SystemError('ELOOP')
  const target = isDevice ? devices[device] : launch.disk.open(pathOf(path), options)
  let fd = 17 // Node keeps the lower ones for itself.
  while (files.has(fd)) fd++
  files.set(fd, {
    target,
    readable: !has('O_WRONLY'),
    writable,
    appends: has('O_APPEND'),
    position: 0,
  })
  return fd
}

function fileOf(fd: number): OpenFile {
  const file = files.get(fd)
  if (!file) throw new SystemError('EBADF')
  return file
}

/** Undefined for a pipe or a device. */
export function inodeOf(fd: number): Inode | undefined {
  const { target } = fileOf(fd)
  return typeof target === 'object' ? target : undefined
}

export function close(fd: number): void {
  if (!files.delete(fd)) throw new SystemError('EBADF')
}

function isGiven(position: unknown): boolean {
  return position !== null && position !== undefined && Number(position) >= 0
}

export function read(fd: number, most: number, position?: unknown): Uint8Array {
  const file = fileOf(fd)
  if (!file.readable) throw new SystemError('EBADF')
  if (typeof file.target !== 'object')
    return file.target === 0 ? readStdinSync(most) : new Uint8Array()
  const bytes = launch.disk.read(
    file.target,
    isGiven(position) ? Number(position) : file.position,
    most,
  )
  if (!isGiven(position)) file.position += bytes.length
  return bytes
}

export function write(fd: number, bytes: Uint8Array, position?: unknown): number {
  const file = fileOf(fd)
  const { target, appends } = file
  if (!file.writable) throw new SystemError('EBADF')
  if (typeof target === 'number') writeOutput(target, bytes)
  else if (target) {
    launch.disk.write(
      target,
      bytes,
      appends ? undefined : isGiven(position) ? Number(position) : file.position,
    )
    if (!isGiven(position)) file.position += bytes.length
  }
  return bytes.length
}
