import { encode, toArray } from '../system/bytes.ts'
import { createPipe } from '../system/channels.ts'
import type { Task } from '../system/task.ts'
import type { Machine } from './machine.ts'
import type { StartProgram, ToPage } from './messages.ts'
import { nodeProgram } from './node-program.ts'

const leaders = new WeakSet<Task>()

/** A program that the page has started, and all that it starts, with their output on one pipe. */
export class Group {
  readonly #task: Task
  readonly #machine: Machine
  readonly #isShell: boolean
  readonly #input = createPipe()
  readonly #output = createPipe()
  /** Never aborts: the page reads the pipe for as long as anything can write to it. */
  readonly #signal = new AbortController().signal
  #isKilled = false
  #pageIsReady: (() => void) | undefined

  constructor(
    machine: Machine,
    { id, command, isTapped }: StartProgram,
    tell: (message: ToPage) => void,
  ) {
    const { system, setup } = machine
    const { writer } = this.#output
    this.#machine = machine
    this.#input.writer.hold()
    const options = {
      args: command.map(encode),
      env: new Map(Object.entries(setup.env)),
      cwd: setup.folder,
      descriptors: new Map([this.#input.reader, writer, writer].entries()),
    }
    const report = (error: unknown): unknown =>
      writer.write(encode(`${(error as Error).message}\n`), this.#signal)
    const program = isTapped
      ? nodeProgram(machine, true)
      : (system.programs.get(command[0] ?? '') ?? (async () => 127))
    this.#task = system.start(program, options, report)
    leaders.add(this.#task)
    this.#isShell = command[0] === 'bash'
    void this.#relay(id, tell)
  }

  write(text: string): void {
    this.#input.writer.write(encode(text), this.#signal).catch(() => {})
  }

  more(): void {
    this.#pageIsReady?.()
    this.#pageIsReady = undefined
  }

  /** A session has one shell at a time, and only a shell starts other tasks. */
  kill(): void {
    // By the time of a second call, those tasks may be the next shell's.
    if (this.#isKilled) return
    this.#isKilled = true
    for (const task of this.#machine.system.tasks.values()) {
      if (task === this.#task || (this.#isShell && !leaders.has(task))) task.kill('SIGKILL')
    }
  }

  /** Resolves when the page has been sent all that has been printed so far. */
  async caughtUp(): Promise<void> {
    do await new Promise((resolve) => setTimeout(resolve))
    while (this.#pageIsReady)
  }

  /** One piece of output at a time, so that a flood waits here and not in the page's queue. */
  async #relay(id: number, tell: (message: ToPage) => void): Promise<void> {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
    const next = (): Promise<string> => this.#output.reader.read(this.#signal, 2 ** 20)
    let reading = next()
    let ending: Promise<{ how: string }> = this.#task.done.then((how) => ({ how: String(how) }))
    for (;;) {
      // Output comes first, so that the end is told after all that was printed before it.
      const event = await Promise.race([reading, ending])
      if (typeof event === 'object') {
        tell({ type: 'ended', id, ...event })
        ending = new Promise(() => {})
      } else if (event === '') {
        return tell({ type: 'ended', id, ...(await ending) })
      } else {
        tell({ type: 'output', id, text: decoder.decode(toArray(event), { stream: true }) })
        await new Promise<void>((resolve) => {
          this.#pageIsReady = resolve
        })
        reading = next()
      }
    }
  }
}
