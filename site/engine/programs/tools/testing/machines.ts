// Runs one command on the real machine and on the imitated one, among the same files.
import { spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { type Bytes, decode, encode, fromArray, toArray } from '../../../system/bytes.ts'
import { type Channel, createPipe } from '../../../system/channels.ts'
import { Disk } from '../../../system/disk.ts'
import { System } from '../../../system/system.ts'
import type { Program, Task } from '../../../system/task.ts'
import { tools } from '../index.ts'

/** By path. A path that ends in `/` is a folder, and content that starts with `-> ` a link. */
export type Files = Record<Bytes, Bytes>

export interface Outcome {
  output: Bytes
  code: number
  /** Each path's mode and content afterwards. */
  files: Files
}

const environment = { LC_ALL: 'C', TZ: 'UTC', PATH: '/usr/bin:/bin' }
const fileSeconds = 1_700_000_000
const signalNumbers: Record<string, number> = { SIGKILL: 9, SIGPIPE: 13, SIGTERM: 15 }

export function shellWord(word: Bytes): string {
  return `$'${word.replace(/[^\w ]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`)}'`
}

/** Runs a line of bash, with the input and the output on true pipes. */
export function runReal(line: string, input: Bytes, files: Files): Outcome {
  const folder = fs.mkdtempSync(`${tmpdir()}/tools-`)
  try {
    for (const [name, content] of Object.entries(files)) {
      const path = `${folder}/${decode(name)}`
      if (name.endsWith('/')) fs.mkdirSync(path, 0o755)
      else if (content.startsWith('-> ')) fs.symlinkSync(content.slice(3), path)
      else fs.writeFileSync(path, toArray(content), { mode: 0o644 })
      fs.lutimesSync(path, fileSeconds, fileSeconds)
    }
    const script = `umask 022; cat | { ${line}; } 2>&1 | cat; exit \${PIPESTATUS[1]}`
    const { stdout, status } = spawnSync('bash', ['--norc', '-c', script], {
      cwd: folder,
      env: environment,
      input: toArray(input),
      maxBuffer: 2 ** 27,
    })
    return { output: fromArray(stdout), code: status ?? -1, files: realFiles(folder) }
  } finally {
    fs.rmSync(folder, { recursive: true })
  }
}

function realFiles(folder: string, prefix = ''): Files {
  const files: Files = {}
  for (const name of fs.readdirSync(folder)) {
    const path = `${folder}/${name}`
    const stats = fs.lstatSync(path)
    const key = prefix + encode(name)
    let content = '/'
    if (stats.isDirectory()) Object.assign(files, realFiles(path, `${key}/`))
    else content = stats.isFile() ? fs.readFileSync(path, 'latin1') : `-> ${fs.readlinkSync(path)}`
    files[key] = `${(stats.mode & 0o7777).toString(8)} ${content}`
  }
  return files
}

export class Machine {
  readonly disk = new Disk()
  readonly system: System
  /** What programs have thrown. */
  readonly failures: unknown[] = []

  constructor(files: Files = {}, others: Record<string, Program> = {}) {
    const { disk } = this
    const programs = new Map(Object.entries({ ...tools, ...others }))
    this.system = new System({ disk, programs, connect: () => Promise.reject() })
    disk.mkdir('/tmp')
    disk.mkdir('/work')
    for (const [name, content] of Object.entries(files)) {
      const path = `/work/${decode(name)}`
      if (name.endsWith('/')) disk.mkdir(path)
      else if (content.startsWith('-> ')) disk.symlink(content.slice(3), path)
      else disk.writeFile(path, toArray(content))
      disk.set(disk.stat(path, false), { mtimeMs: fileSeconds * 1000 })
    }
  }

  start(args: Bytes[], input: Channel, output: Channel): Task {
    const descriptors = new Map([input, output, output].entries())
    const options = {
      args: [...args],
      env: new Map(Object.entries(environment)),
      cwd: '/work',
      descriptors,
    }
    const program = this.system.programs.get(args[0] as string) as Program
    return this.system.start(program, options, (error) => this.failures.push(error))
  }

  /** Rejects with whatever the program throws. */
  async run(args: Bytes[], input: Bytes | Channel = ''): Promise<Outcome> {
    const { signal } = new AbortController()
    const screen = createPipe()
    const task = this.start(args, typeof input === 'string' ? pipeOf(input) : input, screen.writer)
    let output = ''
    for (let bytes = '.'; bytes; output += bytes) bytes = await screen.reader.read(signal, 65_536)
    const ending = await task.done
    if (this.failures.length > 0) throw this.failures.pop()
    const code = typeof ending === 'number' ? ending : 128 + (signalNumbers[ending] as number)
    return { output, code, files: this.#files('/work') }
  }

  #files(folder: string, prefix = ''): Files {
    const files: Files = {}
    for (const [name, inode] of this.disk.stat(folder).entries) {
      const key = prefix + encode(name)
      let content = '/'
      if (inode.kind === 'folder') Object.assign(files, this.#files(`${folder}/${name}`, `${key}/`))
      else content = inode.kind === 'file' ? fromArray(this.disk.read(inode)) : `-> ${inode.target}`
      files[key] = `${inode.mode.toString(8)} ${content}`
    }
    return files
  }
}

/** A pipe that holds these bytes and then ends. */
export function pipeOf(bytes: Bytes): Channel {
  const { reader, writer } = createPipe()
  reader.unread(bytes)
  writer.hold().release()
  return reader
}
