import type { Knock, Place } from '../../../scripts/core/terminals/place.ts'
import { type OutputOptions, Program } from '../../../scripts/core/terminals/program.ts'
import { type FromPage, home, type Setup, type ToPage } from '../kernel/messages.ts'
import { borrowSocket, type RawSocket } from '../socket-port.ts'
import type { Kernel } from './frame.ts'

/** A kernel that has not ended a program in this time is itself stuck. */
const killMs = 3000

class FrameProgram extends Program {
  write = (_text: string): void => {}
  kill = async (): Promise<void> => {}

  hear(message: ToPage): void {
    if (message.type === 'output') this.printed(String(message.text))
    if (message.type === 'ended') this.finished(String(message.how))
  }
}

/** A session's place in the browser: one kernel in the sandboxed frame. */
export class FramePlace implements Place {
  readonly port = 3000
  isPlain = false
  readonly #kernel: Kernel
  readonly #folder: string
  readonly #programs = new Map<number, FrameProgram>()
  readonly #knocks = new Map<number, (answer: Knock) => void>()
  #lastId = 0
  #isClosed = false

  /** `load` gives an asset that a process asks for. */
  constructor(kernel: Kernel, setup: Setup, load: (name: string) => Promise<Blob>) {
    this.#kernel = kernel
    this.#folder = setup.folder
    this.#send({ type: 'setup', setup })
    kernel.onFailure = (text) => {
      for (const [id, program] of this.#programs)
        program.hear({ type: 'output', id, text: `${text}\n` })
      void this.close()
    }
    kernel.port.onmessage = async ({ data: message }: MessageEvent<ToPage>) => {
      if (message.type === 'load') {
        const content = await load(message.name).catch((error: Error) => error.message)
        this.#send({ type: 'asset', name: message.name, content })
      } else if (message.type === 'knocked') {
        this.#knocks.get(message.id)?.(message.answered ? 'answered' : 'refused')
      } else {
        this.#programs.get(message.id)?.hear(message)
        if (message.type === 'output') this.#send({ type: 'more', id: message.id })
      }
    }
  }

  startServer(entry: string, options: OutputOptions): Program {
    return this.#start(['node', entry], options, true)
  }

  startShell(options: OutputOptions): Program {
    return this.#start(['bash'], options)
  }

  async knock(ms: number): Promise<Knock> {
    if (this.#isClosed) return 'refused'
    const id = ++this.#lastId
    const { promise, resolve } = Promise.withResolvers<Knock>()
    const timer = setTimeout(resolve, ms, 'silent')
    this.#knocks.set(id, resolve)
    this.#send({ type: 'knock', id, port: this.port })
    const answer = await promise
    clearTimeout(timer)
    this.#knocks.delete(id)
    return answer
  }

  connect(): RawSocket {
    const { port1, port2: line } = new MessageChannel()
    this.#send({ type: 'connect', port: this.port, line }, line)
    return borrowSocket(port1)
  }

  asDocumented(text: string): string {
    return text
      .replaceAll(`file://${this.#folder}/`, '')
      .replaceAll(`${this.#folder}/`, '')
      .replaceAll(`file://${home}/`, '../')
      .replaceAll('\r\n', '\n')
  }

  async close(): Promise<void> {
    this.#isClosed = true
    this.#kernel.stop()
    for (const [id, program] of this.#programs) program.hear({ type: 'ended', id, how: 'SIGKILL' })
    for (const answer of this.#knocks.values()) answer('refused')
  }

  #start(command: string[], options: OutputOptions, isTapped = false): Program {
    if (this.#isClosed)
      throw new Error('The browser engine was stuck, and has been stopped. Press Run.')
    const id = ++this.#lastId
    const program = new FrameProgram(options)
    program.write = (text) => this.#send({ type: 'input', id, text })
    program.kill = async () => {
      this.#send({ type: 'kill', id })
      const timer = setTimeout(() => this.close(), killMs)
      await program.exited
      clearTimeout(timer)
    }
    this.#programs.set(id, program)
    this.#send({ type: 'start', id, command, isTapped })
    return program
  }

  #send(message: FromPage, ...ports: MessagePort[]): void {
    this.#kernel.port.postMessage(message, ports)
  }
}
