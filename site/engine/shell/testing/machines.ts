// Types the same commands into real bash and into ours, the way that the runner does.
import { spawn, spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { buffer } from 'node:stream/consumers'
import { inCi } from '../../../../scripts/commands/command.ts'
import { shellQuote } from '../../../../scripts/core/text/words.ts'
import { tools } from '../../programs/tools/index.ts'
import { type Bytes, encode, fromArray, toArray } from '../../system/bytes.ts'
import { createPipe } from '../../system/channels.ts'
import { Disk } from '../../system/disk.ts'
import { System } from '../../system/system.ts'
import type { Ending, Program, Task } from '../../system/task.ts'
import { bash } from '../bash.ts'

export interface Outcome {
  output: Bytes
  ending: Ending
}

const environment = { LC_ALL: 'C', TZ: 'UTC', PATH: '/usr/bin:/bin' }
const files = {
  'a.txt': 'one\ntwo\n',
  'b.txt': '',
  'c d.log': 'x y',
  '.hidden': '',
  'dir/e.txt': 'e\n',
}

/** An empty file that may be run, for a test to write a script into. */
const executable = 'dir/run'

const version = spawnSync('bash', ['--version'], { encoding: 'utf8' }).stdout ?? ''

/** Options for a test that compares with real bash, whose messages change between releases. */
export const needsDebianBash = {
  skip: !inCi() && !/ 5\.2\.15\(.*linux/.test(version) && "This needs Debian 12's bash 5.2.15",
}

/** What the runner sends for these commands. Each is followed by its status, as `<0>`. */
export function typed(...commands: string[]): string {
  const lines = commands.map((command) => `eval ${shellQuote(command)} </dev/null; _done\n`)
  return `_done() { local s=$?; printf '<%d>\\n' $s; return $s; }\n${lines.join('')}`
}

/** Process ids differ from run to run. */
const withoutPids = (output: Bytes): Bytes =>
  output.replace(/ +\d{2,}(?= (Killed|Hangup|Running|Done|User| {22}))/g, ' PID')

export async function runReal(input: string): Promise<Outcome> {
  const home = fs.realpathSync(fs.mkdtempSync(`${tmpdir()}/shell-`))
  try {
    fs.mkdirSync(`${home}/work/dir`, { recursive: true })
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(`${home}/work/${name}`, text)
    fs.writeFileSync(`${home}/work/${executable}`, '', { mode: 0o755 })
    const child = spawn(
      'bash',
      ['--norc', '-c', 'exec > >(cat) 2>&1; exec bash --norc --noprofile'],
      {
        cwd: `${home}/work`,
        env: { ...environment, HOME: home },
        stdio: ['pipe', 'pipe', 'ignore'],
      },
    )
    const ended = new Promise<Ending>((resolve) => {
      child.on('exit', (code, signal) => resolve(code ?? (signal as Ending)))
    })
    // The shell may end before it has read everything.
    child.stdin.on('error', () => {}).end(input)
    const output = fromArray(await buffer(child.stdout)).replaceAll(home, '/home')
    return { output: withoutPids(output), ending: await ended }
  } finally {
    fs.rmSync(home, { recursive: true })
  }
}

/** Our bash on a machine of its own. */
export class Session {
  readonly system: System
  readonly task: Task
  readonly #keyboard = createPipe()
  readonly #screen = createPipe()
  readonly #signal = new AbortController().signal

  constructor(others: Record<string, Program> = {}) {
    const disk = new Disk()
    disk.mkdirAll('/home/work/dir')
    for (const [name, text] of Object.entries(files))
      disk.writeFile(`/home/work/${name}`, toArray(text))
    disk.open(`/home/work/${executable}`, { create: true, mode: 0o755 })
    const programs = new Map(Object.entries({ ...tools, bash, sh: bash, ...others }))
    this.system = new System({ disk, programs, connect: () => Promise.reject() })
    const { writer } = this.#screen
    const options = {
      args: ['bash', '--norc', '--noprofile'],
      env: new Map(Object.entries({ ...environment, HOME: '/home' })),
      cwd: '/home/work',
      descriptors: new Map([this.#keyboard.reader, writer, writer].entries()),
    }
    this.#keyboard.writer.hold()
    this.task = this.system.start(bash, options, (error) => {
      throw error
    })
  }

  type(input: string): void {
    this.#keyboard.writer.write(encode(input), this.#signal).catch(() => {})
  }

  /** What is printed from now until it matches, or else until nothing more can be. */
  async readUntil(pattern?: RegExp): Promise<Bytes> {
    let output = ''
    for (let bytes = '.'; bytes && !pattern?.test(output); output += bytes) {
      bytes = await this.#screen.reader.read(this.#signal, 65_536)
    }
    return output
  }

  async finish(): Promise<Outcome> {
    this.#keyboard.writer.release()
    return { output: withoutPids(await this.readUntil()), ending: await this.task.done }
  }
}

export function runOurs(input: string, others?: Record<string, Program>): Promise<Outcome> {
  const session = new Session(others)
  session.type(input)
  return session.finish()
}
