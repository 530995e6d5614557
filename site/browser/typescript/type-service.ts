import type { TypesManifest } from '../../../scripts/core/typecheck/downloads.ts'
import type { Question, Questions, Reply } from './protocol.ts'

const base = import.meta.env.BASE_URL

/** The page's end of the TypeScript worker. Nothing is downloaded until the first question. */
export class TypeService {
  /** Starting takes seconds of CPU, so an editor waits for a sign that its reader is at work. */
  isWanted = false
  readonly #manifestUrl: string
  readonly #files: () => [string, string][]
  readonly #waiting = new Map<number, (reply: Reply) => void>()
  #started: Promise<{ worker: Worker; manifest: TypesManifest }> | undefined
  #lastId = 0

  /** `files` gives the project as the reader has it, with any unsaved typing. */
  constructor(manifestUrl: string, files: () => [string, string][]) {
    this.#manifestUrl = manifestUrl
    this.#files = files
  }

  /** Rejects if a download fails. The next question tries that download again. */
  ask<Method extends keyof Questions>(
    method: Method,
    ...args: Parameters<Questions[Method]>
  ): Promise<ReturnType<Questions[Method]>> {
    this.isWanted = true
    // Read now, since a position means nothing in a later text.
    const question = { id: ++this.#lastId, base, files: this.#files(), method, args }
    this.#started ??= this.#start()
    this.#started.then(
      ({ worker, manifest }) => worker.postMessage({ ...question, manifest } satisfies Question),
      () => this.#fail(),
    )
    return new Promise((resolve, reject) => {
      this.#waiting.set(question.id, (reply) => {
        this.#waiting.delete(reply.id)
        if ('error' in reply) reject(new Error(reply.error))
        else resolve(reply.answer as ReturnType<Questions[Method]>)
      })
    })
  }

  async #start(): Promise<{ worker: Worker; manifest: TypesManifest }> {
    const manifest: TypesManifest = await (await fetch(base + this.#manifestUrl)).json()
    const worker = new Worker(base + manifest.worker)
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#waiting.get(data.id)?.(data)
    worker.onerror = () => {
      worker.terminate()
      this.#fail()
    }
    return { worker, manifest }
  }

  #fail(): void {
    this.#started = undefined
    for (const [id, settle] of this.#waiting) settle({ id, error: 'TypeScript did not start.' })
  }
}
