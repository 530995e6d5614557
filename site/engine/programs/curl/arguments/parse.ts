// Splits the arguments into options and their values, and applies each from the table.
import type { Bytes } from '../../../system/bytes.ts'
import { Unavailable } from '../../../system/errors.ts'
import { only, UsageError } from '../errors.ts'
import { helpText } from './about.ts'
import { type Context, type Option, type Reading, takesValue } from './option.ts'
import { options } from './options.ts'
import { refused } from './refused.ts'
import { newOperation, type Settings } from './settings.ts'

interface Entry {
  name: string
  letter?: string
  option?: Option
}

const entries: Entry[] = [...Object.keys(options), ...refused].map((key) => {
  const [, name = '', letter] = /^([^ :]+).?(.)?/.exec(key) ?? []
  return { name, letter, option: options[key] }
})

export function newSettings([first = '']: Bytes[]): Settings {
  // A leading -q skips the .curlrc that turns the meter off.
  return { operations: [newOperation()], progressMeter: /^(-q|--disable$)/.test(first) }
}

/**
 * Throws a `UsageError` with the whole message, but ignores a mistake in a word for which `isVague`
 * is true.
 */
export function* parseArguments(
  args: Bytes[],
  context: Context,
  isVague: (word: Bytes) => boolean = () => false,
): Reading {
  const words = [...args]
  let optionsEnded = false
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [next = ''] = words
    try {
      if (optionsEnded || !word.startsWith('-')) yield* applyLong('url', [word], context)
      else if (word === '--') optionsEnded = true
      else if (word.startsWith('--')) yield* applyLong(word.slice(2), words, context)
      else yield* applyLetters(word.slice(1), words, context)
    } catch (error) {
      const { message } = only(UsageError, error)
      if (!isVague(word) && !isVague(next)) throw new UsageError(`option ${word}: ${message}`)
    }
    if (context.settings.answer === helpText && next) throw new Unavailable("curl's longer help")
    if (context.settings.answer) return
  }
  const { remoteHeaderName, showHeaders, resumeFromOutput } = context.operation
  if (remoteHeaderName && (showHeaders || resumeFromOutput)) {
    const other = showHeaders ? 'showing headers' : '--continue-at'
    throw new UsageError(`${other} and --remote-header-name cannot be combined`)
  }
}

function* applyLong(word: Bytes, words: Bytes[], context: Context): Reading {
  const on = !word.startsWith('no-')
  const wanted = word.slice(on ? 0 : 3).toLowerCase()
  const exact = entries.find(({ name }) => name === wanted)
  // A name after --no- cannot be abbreviated.
  const [entry, rival] = exact
    ? [exact]
    : entries.filter(({ name }) => on && name.startsWith(wanted))
  if (rival) throw new UsageError('is ambiguous')
  const option = optionOf(entry)
  if (!on && option.takes !== 'switch') {
    throw new UsageError("used '--no-' for option that isn't a boolean")
  }
  yield* apply(option, on, () => words.shift(), context)
}

function* applyLetters(letters: Bytes, words: Bytes[], context: Context): Reading {
  let rest = letters
  do {
    const letter = rest.charAt(0)
    rest = rest.slice(1)
    const option = optionOf(entries.find((entry) => entry.letter === letter))
    yield* apply(option, letter !== 'N', () => rest || words.shift(), context)
    if (takesValue(option) || letter === ':' || context.settings.answer) return
  } while (rest)
}

function optionOf(entry: Entry | undefined): Option {
  if (!entry) throw new UsageError('is unknown')
  if (!entry.option) throw new Unavailable(`curl's --${entry.name}`)
  return entry.option
}

function* apply(
  option: Option,
  on: boolean,
  takeValue: () => Bytes | undefined,
  context: Context,
): Reading {
  if (!takesValue(option)) return option.apply(context, on)
  const value = takeValue()
  if (value === undefined) throw new UsageError('requires parameter')
  if (option.takes === 'file' && /^-./s.test(value)) {
    context.printer.warn(`The file name argument '${value}' looks like a flag.\n`)
  }
  const reading = option.apply(context, value)
  if (reading) yield* reading
}
