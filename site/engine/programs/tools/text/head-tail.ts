import type { Bytes } from '../../../system/bytes.ts'
import { type Channel, FileChannel } from '../../../system/channels.ts'
import { Failure } from '../support/failure.ts'
import { chunks, eachInput, giveBack } from '../support/input.ts'
import { parseSize } from '../support/numbers.ts'
import type { Options } from '../support/options.ts'
import { quoteIfNeeded, quoteName } from '../support/quote.ts'
import { inodeOf, type Run } from '../support/run.ts'
import type { Tool } from '../support/tool.ts'

interface Amount {
  lines: boolean
  count: number
  sign: string | undefined
}

const readBytes = 8192
const followMs = 20
const common = 'c|bytes= n|lines= q|quiet|silent v|verbose'

const label = (name: Bytes): Bytes => (name === '-' ? 'standard input' : name)

const complaints = {
  opening: (name: Bytes): Bytes => `cannot open ${quoteName(name)} for reading`,
  reading: (name: Bytes): Bytes => `error reading ${quoteName(label(name))}`,
}

export const head: Tool = {
  options: common,
  refused: 'z0123456789 zero-terminated',
  rewrite: (args) => args.map((arg, index) => (index ? arg : arg.replace(/^-(\d+)$/, '-n$1'))),

  async main(run, options) {
    const amount = readAmount(run, options)
    const announce = announcer(run, options)
    async function copy(input: Channel, name: Bytes): Promise<void> {
      announce(name)
      if (amount.sign !== '-') giveBack(input, await takeFirst(run, input, amount, true))
      else giveBack(input, await takeLast(run, input, amount, true))
    }
    await eachInput(run, options.operands, copy, complaints)
  },
}

export const tail: Tool = {
  options: `${common} f follow=?`,
  refused: 'Fsz0123456789 max-unchanged-stats pid retry sleep-interval zero-terminated',
  rewrite(args) {
    const [first = '', second = '', third] = args
    if (third !== undefined || /^-./.test(second)) return args
    return args.map((arg, index) =>
      index ? arg : first.replace(/^(?:-|(\+))(\d+)(f?)$/, '-$3n$1$2'),
    )
  },

  async main(run, options) {
    if (options.get('follow')) run.refuse(`--follow=${options.get('follow')}`)
    const follows = options.has('f', 'follow')
    const amount = readAmount(run, options)
    // After any count with a plus sign, tail counts from the start.
    if (options.given.some(({ value }) => value[0] === '+')) amount.sign = '+'
    if (amount.count === 0 && amount.sign !== '+' && !follows) return
    const announce = announcer(run, options)
    const followed = new Map<Channel, Bytes>()
    let piped = false
    async function copy(input: Channel, name: Bytes): Promise<void> {
      if (inodeOf(input)?.kind === 'folder') run.refuse('on a folder')
      announce(name)
      if (amount.sign === '+') {
        run.print(await takeFirst(run, input, { ...amount, count: amount.count - 1 }, false))
        for await (const chunk of chunks(run, input)) run.print(chunk)
      } else run.print(await takeLast(run, input, amount, false))
      if (name === '-' && !inodeOf(input)) piped = true
      else followed.set(input, name)
    }
    await eachInput(run, options.operands, copy, complaints)
    if (!follows) return
    if (followed.size > 0) await follow(run, followed, announce)
    else if (!piped) throw new Failure('no files remaining')
  },
}

function readAmount(run: Run, options: Options): Amount {
  let amount: Amount = { lines: true, count: 10, sign: undefined }
  for (const { key, value } of options.given) {
    if (key !== 'c' && key !== 'n') continue
    const lines = key === 'n'
    const count = parseSize(run, value.replace(/^-/, ''), `number of ${lines ? 'lines' : 'bytes'}`)
    amount = { lines, count, sign: value[0] }
  }
  return amount
}

function announcer(run: Run, options: Options): (name: Bytes) => void {
  const wanted = (options.last('q', 'v') ?? (options.operands.length > 1 ? 'v' : 'q')) === 'v'
  let gap = ''
  return (name) => {
    if (wanted) run.print(`${gap}==> ${label(name)} <==\n`)
    gap = '\n'
  }
}

/** Prints or skips the start of the input. Returns whatever it read beyond that. */
async function takeFirst(run: Run, input: Channel, amount: Amount, print: boolean): Promise<Bytes> {
  let rest = ''
  for (let left = amount.count; left > 0; ) {
    const chunk = await run.read(input, amount.lines ? readBytes : Math.min(left, 8 * readBytes))
    if (chunk === '') break
    let end = 0
    if (amount.lines) {
      while (left > 0 && end < chunk.length) if (chunk[end++] === '\n') left--
    } else {
      end = chunk.length
      left -= end
    }
    if (print) run.print(chunk.slice(0, end))
    rest = chunk.slice(end)
  }
  return rest
}

/** Returns the end of the input, and prints or skips what comes before. */
async function takeLast(run: Run, input: Channel, amount: Amount, print: boolean): Promise<Bytes> {
  let kept = ''
  let trimAt = 0
  function trim(): void {
    let start = amount.lines ? kept.length : Math.max(0, kept.length - amount.count)
    for (let left = amount.count; amount.lines && left > 0 && start > 0; left--) {
      start = start > 1 ? kept.lastIndexOf('\n', start - 2) + 1 : 0
    }
    if (print) run.print(kept.slice(0, start))
    kept = kept.slice(start)
    // Trimming after every chunk would take quadratic time when much is kept.
    trimAt = kept.length * 2
    run.checkSize(kept.length)
  }
  for await (const chunk of chunks(run, input)) {
    kept += chunk
    if (kept.length > trimAt) trim()
  }
  trim()
  return kept
}

async function follow(
  run: Run,
  files: Map<Channel, Bytes>,
  announce: (name: Bytes) => void,
): Promise<void> {
  let current = [...files.keys()].at(-1)
  for (;;) {
    for (const [input, name] of files) {
      if (input instanceof FileChannel && input.inode.size < input.position) {
        run.warn(`${quoteIfNeeded(label(name))}: file truncated`, 0)
        input.position = 0
      }
      for await (const chunk of chunks(run, input)) {
        if (input !== current) announce(name)
        current = input
        run.print(chunk)
      }
    }
    run.flush()
    await run.send()
    await run.task.sleep(followMs)
  }
}
