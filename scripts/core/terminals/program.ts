export interface OutputOptions {
  /** The program is killed when it prints more than this between two calls of `resetBudget`. */
  outputBytes: number
  /** Takes out what is not the program's own, before any of it is counted. */
  filter?: (text: string) => string
  onOutput?: (text: string) => void
}

const encoder = new TextEncoder()

/** A running program and all that it starts, wherever that is, with stdout and stderr merged. */
export abstract class Program {
  /** The exit code or signal name of the program, once it has ended. */
  ended: string | undefined
  flooded = false
  readonly #exit = Promise.withResolvers<string>()
  readonly exited: Promise<string> = this.#exit.promise
  readonly #options: OutputOptions
  readonly #waiters = new Set<() => void>()
  #bytes = 0

  constructor(options: OutputOptions) {
    this.#options = options
  }

  abstract write(text: string): void

  abstract kill(): Promise<void>

  resetBudget(): void {
    this.#bytes = 0
  }

  /** Waits for `ready`, which is asked after each output. False if time or the program ran out. */
  until(ready: () => boolean, ms: number): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer)
        this.#waiters.delete(check)
        resolve(ready())
      }
      const check = (): void => {
        if (ready() || this.ended !== undefined) finish()
      }
      const timer = setTimeout(finish, ms)
      this.#waiters.add(check)
      check()
    })
  }

  protected printed(piece: string): void {
    const text = this.#options.filter?.(piece) ?? piece
    if (this.flooded || !text) return
    this.#bytes += encoder.encode(text).length
    this.flooded = this.#bytes > this.#options.outputBytes
    if (this.flooded) void this.kill()
    else this.#options.onOutput?.(text)
    this.#notify()
  }

  protected finished(how: string): void {
    this.ended ??= how
    this.#notify()
    this.#exit.resolve(how)
  }

  #notify(): void {
    for (const check of [...this.#waiters]) check()
  }
}
