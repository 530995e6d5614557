import type { Bytes } from '../../system/bytes.ts'
import type { Channel } from '../../system/channels.ts'
import { SystemError } from '../../system/errors.ts'
import { type Reading, readAll, readUntil, type Until } from '../execution/input.ts'
import { ifsOf, joined, separators, split } from '../expansion/fields.ts'
import type { Piece } from '../expansion/pieces.ts'
import { Failure, refuse } from '../jumps.ts'
import { limit } from '../limits.ts'
import { assign, assignList, requireTarget } from '../state/assign.ts'
import type { Shell } from '../state/shell.ts'
import type { Builtin, Call } from './call.ts'

const statuses = { delimiter: 0, count: 0, file: 1, deadline: 142 }

export const read: Builtin = async (shell, call) => {
  const { args, options } = call
  const raw = options.has('r')
  const exact = options.has('N')
  const count = options.get('N') ?? options.get('n')
  const seconds = options.get('t')
  if (count !== undefined && !/^\d+$/.test(count)) throw new Failure(`${count}: invalid number`)
  if (seconds !== undefined && !/^\d*\.?\d*$/.test(seconds)) {
    throw new Failure(`${seconds}: invalid timeout specification`)
  }
  if (seconds !== undefined && !Number(seconds)) refuse('read -t 0')
  if (args[0] === undefined) shell.needsBash('read without a name')
  else requireTarget(args[0])
  const { text, ended } = await reading(shell, call, (input) =>
    readLine(shell, input, raw, {
      delimiter: exact ? undefined : delimiterOf(call),
      count: Number(count ?? Infinity),
      deadline: performance.now() + Number(seconds ?? Infinity) * 1000,
    }),
  )

  const array = options.get('a')
  const ifs = exact || (array === undefined && args.length === 0) ? '' : ifsOf(shell)
  if (array !== undefined) {
    const fields = split(piecesOf(text, raw), ifs).map((field) => ({ value: joined(field) }))
    assignList(shell, requireTarget(array), fields)
  } else {
    const names = args.length > 0 ? args : ['REPLY']
    for (const [index, value] of valuesFor(names.length, text, ifs, raw).entries()) {
      assign(shell, requireTarget(names[index] as Bytes), value)
    }
  }
  return statuses[ended]
}

export const mapfile: Builtin = async (shell, call) => {
  const target = requireTarget(call.args[0] ?? 'MAPFILE')
  const delimiter = delimiterOf(call)
  const lines = (await reading(shell, call, (input) => readAll(shell, input))).split(delimiter)
  limit('items', lines.length)
  const last = lines.pop()
  const values = lines.map((line) => (call.options.has('t') ? line : line + delimiter))
  if (last) values.push(last)
  assignList(
    shell,
    target,
    values.map((value) => ({ value: value.replace(/\0.*/s, '') })),
  )
  return 0
}

const delimiterOf = ({ options }: Call): Bytes => (options.get('d') ?? '\n')[0] ?? '\0'

async function reading<Result>(
  { task }: Shell,
  { options }: Call,
  use: (input: Channel) => Promise<Result>,
): Promise<Result> {
  const fd = options.get('u') ?? '0'
  if (!/^\d+$/.test(fd)) throw new Failure(`${fd}: invalid file descriptor specification`)
  if (options.has('u') && !task.descriptors.has(Number(fd))) {
    throw new Failure(`${fd}: invalid file descriptor: Bad file descriptor`)
  }
  try {
    return await use(task.descriptor(Number(fd)))
  } catch (error) {
    if (!(error instanceof SystemError)) throw error
    throw new Failure(`read error: ${fd}: ${error.message}`)
  }
}

/** Unless it is `raw`, the text keeps its backslashes, but for those that continue a line. */
async function readLine(
  shell: Shell,
  input: Channel,
  raw: boolean,
  until: Until,
): Promise<Reading> {
  let line = ''
  for (let { count = Infinity } = until; ; limit('text', line.length)) {
    const reading = await readUntil(shell, input, { ...until, count })
    let text = reading.text.replaceAll('\0', '')
    let { ended } = reading
    if (!raw && /(?<!\\)(\\\\)*\\$/.test(text)) {
      if (ended === 'delimiter') [text, ended] = [text + until.delimiter, 'count']
      else if (ended !== 'count') text = text.slice(0, -1)
      else {
        const next = await readUntil(shell, input, { count: 1, deadline: until.deadline })
        text = next.text ? text + next.text : text.slice(0, -1)
        ended = next.ended
      }
    }
    if (!raw) text = text.replace(/\\./gs, (pair) => (pair === '\\\n' ? '' : pair))
    line += text
    count -= unescaped(text, raw).length
    if (ended !== 'count' || count <= 0) return { text: line, ended }
  }
}

const unescaped = (text: Bytes, raw: boolean): Bytes => (raw ? text : text.replace(/\\(.)/gs, '$1'))

function piecesOf(text: Bytes, raw: boolean): Piece[] {
  const runs = raw ? [text] : text.split(/\\(.)/s)
  return runs.map((run, index) => ({ text: run, kind: index % 2 ? 'quoted' : 'expanded' }))
}

/** The last variable gets the rest of the line unsplit, unless the rest is just one field. */
function valuesFor(count: number, line: Bytes, ifs: Bytes, raw: boolean): Bytes[] {
  if (!ifs) return Array.from({ length: count }, (_, index) => (index ? '' : unescaped(line, raw)))
  const { all, white } = separators(ifs)
  const word = raw ? `[^${all}]*` : `(?:\\\\.|[^${all}])*`
  const field = new RegExp(`^(${word})[${white}]*[${all}]?[${white}]*`, 's')
  let rest = line.replace(new RegExp(`^[${white}]+`), '')
  return Array.from({ length: count }, (_, index) => {
    const [taken = '', value = ''] = field.exec(rest) ?? []
    if (index === count - 1 && taken !== rest) {
      return unescaped(rest, raw).replace(new RegExp(`(?<![${white}])[${white}]+$`), '')
    }
    rest = rest.slice(taken.length)
    return unescaped(value, raw)
  })
}
