/**
 * A worker that the frame starts for the kernel. In Firefox, a worker that starts another can wait
 * for ever while a debugger or a test driver is attached.
 */
export class Thread {
  /** For messages to and from the code in the worker. */
  readonly port: MessagePort
  readonly #control: MessagePort

  constructor(code: Blob, onFailure: (error: Error) => void) {
    const [control, line] = [new MessageChannel(), new MessageChannel()]
    postMessage(code, { transfer: [control.port2, line.port2] })
    this.port = line.port1
    this.#control = control.port1
    this.#control.onmessage = ({ data }) => onFailure(new Error(String(data)))
  }

  terminate(): void {
    this.#control.postMessage('terminate')
    for (const port of [this.port, this.#control]) {
      port.onmessage = null
      port.close()
    }
  }
}
