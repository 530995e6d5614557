import type { Disk } from './disk.ts'
import { Unavailable } from './errors.ts'
import { type Program, Task, type TaskHost, type TaskOptions } from './task.ts'

type SystemOptions = Pick<TaskHost, 'disk' | 'programs' | 'connect'>

const mostTasks = 200
const turnMs = 10

/** One imitated machine: its disk, its programs and its running tasks. */
export class System implements TaskHost {
  readonly disk: Disk
  readonly programs: TaskHost['programs']
  readonly connect: TaskHost['connect']
  readonly tasks = new Map<number, Task>()
  #lastPid = 4200
  #turnEnds = 0
  #nextTurn: Promise<void> | undefined

  constructor({ disk, programs, connect }: SystemOptions) {
    this.disk = disk
    this.programs = programs
    this.connect = connect
  }

  /**
   * Starts a task. If its program throws, as it does with `Unavailable`, the task ends with 126 and
   * `onFailure` must tell the reader.
   */
  start(program: Program, options: TaskOptions, onFailure: (error: unknown) => void): Task {
    if (this.tasks.size >= mostTasks) throw new Unavailable(`Running over ${mostTasks} processes`)
    const task = new Task(this, this.nextPid(), options)
    this.tasks.set(task.pid, task)
    task.signal.addEventListener('abort', () => this.tasks.delete(task.pid))
    Promise.resolve(task)
      .then(program)
      .then(
        (code) => task.end(code & 255),
        (error: unknown) => {
          if (task.ending === undefined) onFailure(error)
          task.end(126)
        },
      )
    return task
  }

  nextPid(): number {
    return ++this.#lastPid
  }

  /** Tasks share one thread. Every few milliseconds this lets timers and messages in. */
  async breathe(): Promise<void> {
    if (performance.now() < this.#turnEnds) return
    // One pause for all, or each busy task would add a turn to the wait.
    this.#nextTurn ??= new Promise((resolve) => setTimeout(resolve)).then(() => {
      this.#nextTurn = undefined
      this.#turnEnds = performance.now() + turnMs
    })
    await this.#nextTurn
  }
}
