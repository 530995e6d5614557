// All that curl writes: its messages, and streams that are buffered as the C library's are.
import type { Bytes } from '../../system/bytes.ts'
import type { Channel } from '../../system/channels.ts'
import { SystemError } from '../../system/errors.ts'
import type { Task } from '../../system/task.ts'
import { only, trying } from './errors.ts'

/** `-s`, `-S` and `-v`. */
export interface Verbosity {
  silent?: boolean
  showError?: boolean
  verbose?: boolean
}

const blockBytes = 4096

/** A C `FILE` on a pipe or a file. Its methods resolve with whether they worked. */
export class Stream {
  readonly #send: (bytes: Bytes) => Promise<boolean>
  /** Undefined until the first write. As in C, that write sends its whole blocks at once. */
  #buffer: Bytes | undefined

  constructor(send: (bytes: Bytes) => Promise<boolean>) {
    this.#send = send
  }

  async write(bytes: Bytes): Promise<boolean> {
    if (!bytes) return true
    const all = (this.#buffer ?? '') + bytes
    const fits = this.#buffer !== undefined && all.length <= blockBytes
    const cut = fits ? 0 : all.length - (all.length % blockBytes)
    this.#buffer = all.slice(cut)
    if (cut === 0 || (await this.#send(all.slice(0, cut)))) return true
    this.#buffer = ''
    return false
  }

  async flush(): Promise<boolean> {
    const bytes = this.#buffer
    if (!bytes) return true
    this.#buffer = ''
    return this.#send(bytes)
  }
}

export class Printer {
  readonly stdout = new Stream((bytes) => this.#send(bytes, 1))
  /** Settles when all that was printed so far is out. It rejects if the task was killed. */
  drained: Promise<boolean> = Promise.resolve(true)
  readonly #task: Task
  readonly #settings: Verbosity
  #lastTracedData = false

  constructor(task: Task, settings: Verbosity) {
    this.#task = task
    this.#settings = settings
  }

  open(name: Bytes, access: 'write' | 'append' = 'write'): Stream | SystemError {
    const channel = trying(() => this.#task.open(name, access))
    if (channel instanceof SystemError) return channel
    return new Stream((bytes) => this.#send(bytes, channel))
  }

  stderr(bytes: Bytes): void {
    this.#send(bytes, 2)
  }

  /** A line that `-s` hides and `-S` brings back. */
  failure(code: number, message: Bytes): void {
    const { silent, showError } = this.#settings
    if (!silent || showError) this.stderr(`curl: (${code}) ${message}\n`)
  }

  /** Wrapped to 79 columns, and hidden by `-s`. Most texts end in a newline. */
  warn(text: Bytes, prefix = 'Warning: '): void {
    if (this.#settings.silent) return
    const width = 79 - prefix.length
    let rest = text
    while (rest.length > width) {
      const line = /^.+[ \t]/s.exec(rest.slice(0, width))?.[0] ?? rest.slice(0, width)
      this.stderr(`${prefix}${line}\n`)
      rest = rest.slice(line.length)
    }
    this.stderr(prefix + rest)
  }

  error(text: Bytes): void {
    this.warn(`${text}\n`, 'curl: ')
  }

  note(text: Bytes): void {
    if (this.#settings.verbose) this.warn(`${text}\n`, 'Note: ')
  }

  usage(text?: Bytes): void {
    if (text) this.stderr(`curl: ${text}\n`)
    this.stderr("curl: try 'curl --help' or 'curl --manual' for more information\n")
  }

  /** A `*` line of `-v`. */
  info(text: Bytes): void {
    this.trace('*', `${text}\n`)
  }

  trace(mark: '*' | '<' | '>', lines: Bytes): void {
    if (!this.#settings.verbose) return
    this.#lastTracedData = false
    this.stderr(`${mark} ${mark === '>' ? lines.replace(/\n(?!$)/g, '\n> ') : lines}`)
  }

  /** `-v` mentions only the first of a run of pieces. */
  traceData(mark: '{' | '}', length: number): void {
    if (!this.#settings.verbose || this.#lastTracedData) return
    this.#lastTracedData = true
    this.stderr(`${mark} [${length} bytes data]\n`)
  }

  /** Writes go out one at a time, to keep their order across streams and parallel transfers. */
  #send(bytes: Bytes, to: number | Channel): Promise<boolean> {
    this.drained = this.drained.then(() =>
      this.#task.write(bytes, to).then(
        () => true,
        (error: unknown) => !only(SystemError, error),
      ),
    )
    // Whoever waits for `drained` next gets the rejection.
    this.drained.catch(() => {})
    return this.drained
  }
}
