import type { Bytes } from '../../../system/bytes.ts'
import type { Task } from '../../../system/task.ts'
import { Failure, UsageFailure } from '../support/failure.ts'
import { chunks } from '../support/input.ts'
import type { Options } from '../support/options.ts'
import { controlByte, quoteWord } from '../support/quote.ts'
import type { Run } from '../support/run.ts'
import type { Tool } from '../support/tool.ts'
import { spawn } from './launch.ts'

const mostCommandBytes = 131_072
const signalNumbers: Record<string, number> = { SIGINT: 2, SIGKILL: 9, SIGPIPE: 13, SIGTERM: 15 }

export const xargs: Tool = {
  options: '0|null d|delimiter= I= n|max-args= P|max-procs= r|no-run-if-empty t|verbose',
  refused:
    'aeEilLopsx arg-file eof replace max-lines open-tty interactive process-slot-var max-chars show-limits exit',
  inOrder: true,
  anyLocale: true,

  async main(run, options) {
    const marker = options.get('I')
    if (marker === '' || (marker && options.has('n'))) run.refuse('-I with -n or an empty string')
    const mostItems = marker ? 1 : count(options, 'n', 1, Infinity)
    const mostRunning = count(options, 'P', 0, 1) || Infinity
    const [name = 'echo', ...fixed] = options.operands
    const running = new Map<Task, Promise<void>>()
    const sizeOf = (words: Bytes[]): number => words.join(' ').length + 1
    let problem: unknown
    let started = false
    let batch: Bytes[] = []
    let room = mostCommandBytes - sizeOf([name, ...fixed])

    async function waitUntilFewerThan(most: number): Promise<void> {
      while (running.size >= most && !problem) await run.task.wait(Promise.race(running.values()))
      if (problem) throw problem
    }

    async function start(): Promise<void> {
      const args = [
        name,
        ...(marker ? fixed.map((word) => word.split(marker).join(batch[0])) : [...fixed, ...batch]),
      ]
      batch = []
      room = mostCommandBytes - sizeOf([name, ...fixed])
      started = true
      await waitUntilFewerThan(mostRunning)
      if (options.has('t')) await run.task.write(`${args.map(quoteWord).join(' ')}\n`, 2)
      const { task, ended } = spawn(run.task, args, false)
      const noted = ended.then((ending) => {
        if (ending === 255) throw new Failure(`${name}: exited with status 255; aborting`, 124)
        if (typeof ending === 'string')
          throw new Failure(
            `${name}: terminated by signal ${signalNumbers[ending] ?? run.refuse(`after ${ending}`)}`,
            125,
          )
        if (ending) run.status = 123
      })
      running.set(
        task,
        noted
          .catch((error: unknown) => {
            problem ??= error
          })
          .finally(() => running.delete(task)),
      )
      if (mostRunning === 1) await waitUntilFewerThan(1)
    }

    let unmatched: Bytes | undefined
    for await (const item of items(run, options)) {
      if (typeof item !== 'string') {
        unmatched = item.quote
        break
      }
      if (item.length >= room && batch.length > 0) await start()
      if (item.length >= room) throw new Failure('argument line too long')
      batch.push(item)
      room -= item.length + 1
      if (batch.length === mostItems) await start()
    }
    if (batch.length > 0 || !(started || marker || unmatched || options.has('r'))) await start()
    await waitUntilFewerThan(1)
    if (!unmatched) return
    throw new Failure(
      `unmatched ${unmatched === '"' ? 'double' : 'single'} quote; by default quotes are special to xargs unless you use the -0 option`,
    )
  },
}

function count(options: Options, key: string, least: number, usual: number): number {
  const text = options.get(key)
  if (text === undefined) return usual
  if (!/^\s*[-+]?\d+$/.test(text))
    throw new UsageFailure(`invalid number "${text}" for -${key} option`)
  if (Number(text) >= least) return Number(text)
  throw new UsageFailure(`value ${text} for -${key} option should be >= ${least}`)
}

/**
 * Yields each item of the input. If a quote is left open, the last thing yielded is `{ quote }`.
 */
async function* items(run: Run, options: Options): AsyncGenerator<Bytes | { quote: Bytes }> {
  const written = options.last('0', 'd') === '0' ? '\0' : options.get('d')
  const delimiter = written?.[0] === '\\' && written[1] ? controlByte(written.slice(1)) : written
  if (written !== undefined && delimiter?.length !== 1) run.refuse(`-d ${written}`)
  const separators = options.has('I') ? '\n' : ' \t\n'
  let item: Bytes | undefined
  let quote = ''
  let escaped = false
  for await (const chunk of chunks(run, run.open('-'), 4096)) {
    for (const byte of chunk) {
      if (byte === '\0' && byte !== delimiter) run.refuse('on a NUL without -0')
      const special: boolean = !delimiter && !escaped
      escaped = special && !quote && byte === '\\'
      if (special && quote && byte === '\n') return yield { quote }
      if (special && !quote && item === undefined && /[ \t-\r]/.test(byte)) continue
      if (byte === delimiter || (special && !quote && separators.includes(byte))) {
        yield item ?? ''
        item = undefined
      } else if (special && (quote ? byte === quote : `'"`.includes(byte))) {
        quote = quote ? '' : byte
        item ??= ''
      } else item = (item ?? '') + (escaped ? '' : byte)
    }
    run.checkSize(item?.length ?? 0)
  }
  if (item) yield quote ? { quote } : item
}
