// StatsD counters. Make one `new Counters(options)`, and give each datagram
// to its `receive`. `routes(counters)` serves the totals over HTTP.

export interface CountersOptions {
  /** How many names to keep. New ones are dropped after that. Default 1000. */
  maxNames?: number
  /** A larger datagram is dropped whole. Default 1432, to fit one packet. */
  maxDatagramBytes?: number
}

/** A counter, with a sample rate and tags if it likes: `hits:1|c|@0.1|#eu`. */
const LINE =
  /^([\w.-]{1,100}):(-?\d{1,9}(?:\.\d+)?)\|c(?:\|@(1|1\.0+|0?\.0{0,8}[1-9]\d*))?(?:\|#[^|]*)?$/

/** Totals by name, fed by datagrams that anyone may have written. */
export class Counters {
  readonly dropped = { malformed: 0, tooLarge: 0, tooManyNames: 0 }
  // In a plain object, a counter named `constructor` would already exist.
  readonly #totals = new Map<string, number>()
  readonly #limits: Required<CountersOptions>

  constructor({
    maxNames = 1000,
    maxDatagramBytes = 1432,
  }: CountersOptions = {}) {
    this.#limits = { maxNames, maxDatagramBytes }
  }

  // #region receive
  receive(datagram: Buffer): void {
    if (datagram.length > this.#limits.maxDatagramBytes) {
      this.dropped.tooLarge++
      return
    }
    for (const line of datagram.toString().split(/\r?\n/)) {
      const [, name, amount, rate = 1] = LINE.exec(line) ?? []
      // At a rate of 0.1, the sender reports only one time in ten.
      if (name) this.#add(name, Number(amount) / Number(rate))
      else if (line !== '') this.dropped.malformed++
    }
  }
  // #endregion

  get(name: string): number | undefined {
    return this.#totals.get(name)
  }

  toJSON(): Record<string, number> {
    return Object.fromEntries(this.#totals)
  }

  #add(name: string, amount: number): void {
    const total = this.#totals.get(name)
    if (total === undefined && this.#totals.size >= this.#limits.maxNames) {
      this.dropped.tooManyNames++
    } else {
      this.#totals.set(name, (total ?? 0) + amount)
    }
  }
}
