// `$name` and `${ }`: which values are meant, and what stands in for a missing one.
import type {
  ParameterDefaultOperation,
  ParameterExpansionPart,
  ParameterSliceOperation,
} from 'unbash'
import type { Bytes } from '../../system/bytes.ts'
import { Failure, refuse } from '../jumps.ts'
import { assign, fatal, indexIn, parseTarget, type Target } from '../state/assign.ts'
import type { Shell } from '../state/shell.ts'
import { valuesOf } from '../state/special-variables.ts'
import { isName } from '../state/variables.ts'
import { evaluate } from './arithmetic.ts'
import { editor } from './edits.ts'
import { ifsOf } from './fields.ts'
import type { Context, Piece } from './pieces.ts'
import { expandExpression, expandPieces, expandWord } from './words.ts'

type Parameter = Pick<ParameterExpansionPart, 'text' | 'parameter'> &
  Partial<ParameterExpansionPart>

interface Selection extends Target {
  /** None if the parameter is unset. Sparse for a whole array. */
  values: Bytes[]
  /** `@` or `*`, if all the items are meant. */
  all?: Bytes
  /** As messages name it. */
  label: Bytes
}

const parameterName = /^([a-z_]\w*|\d+|[-@*#?$!])$/i

export async function expandParameter(
  shell: Shell,
  part: Parameter,
  context: Context,
): Promise<Piece[]> {
  const { text, parameter, prefix, index, operation } = part
  if (isMalformed(part)) throw new Failure(`${text}: bad substitution`)
  const isPosix = !operation || operation.type === 'Default' || operation.type === 'Remove'
  if (index || prefix === '!' || !isPosix) shell.needsBash(text)
  const pieces = (values: Bytes[], all?: Bytes): Piece[] => toPieces(shell, values, all, context)

  if (operation?.type === 'Names') {
    const names = shell.variables.names().filter((name) => name.startsWith(parameter))
    return pieces(names, operation.operator)
  }
  const subscript = index && (await expandExpression(shell, index.text))
  const counted = prefix === '#' && index !== undefined
  const absent = counted && !valuesOf(shell, parameter)
  let selection = await select(
    shell,
    { name: parameter, subscript: absent ? '@' : subscript },
    counted,
  )
  if (prefix === '!') {
    if (selection.all && index) return pieces(Object.keys(selection.values), selection.all)
    selection = await follow(shell, selection)
  }
  const { all, label } = selection
  const values = Object.values(selection.values)
  if (values.length > 1 && prefix !== '#' && joinsOddly(shell, part, all, context)) {
    refuse(`Joining the items of ${text} here`)
  }
  if (operation?.type === 'Default') {
    return (await substitute(shell, selection, operation, context)) ?? pieces(values, all)
  }
  const unbound = counted ? absent : !all && values.length === 0
  if (unbound && shell.options.has('u')) {
    const name = counted ? parameter : /^\$[\d!]/.test(text) ? text : label
    throw fatal(shell, `${name}: unbound variable`)
  }
  if (prefix === '#') return pieces([String(all ? values.length : (values[0] ?? '').length)])
  if (!operation) return pieces(values, all)
  if (operation.type === 'Slice') return pieces(await slice(shell, selection, operation), all)
  const edited: Bytes[] = []
  const edit = values.length > 0 && (await editor(shell, operation, text))
  for (const value of values) if (edit) edited.push(await edit(value))
  return pieces(edited, all)
}

function isMalformed({ parameter, prefix, index, operation }: Parameter): boolean {
  if (!parameterName.test(parameter)) return true
  if (index && !(index.text && isName(parameter))) return true
  if (operation?.type === 'Slice' && !operation.offset.text && !operation.length) return true
  return operation !== undefined && (operation.type === 'Unknown' || prefix === '#')
}

/** The places where bash joins or splits a list by no rule, and differently in each release. */
function joinsOddly(
  shell: Shell,
  { operation }: Parameter,
  all: Bytes | undefined,
  context: Context,
): boolean {
  const { document, fields, quoted, besideList } = context
  const separator = ifsOf(shell)[0]
  if (all === '*' && besideList && (operation || document)) return true
  if (all === '*' && document) return separator !== ' '
  if (operation?.type !== 'Remove' && operation?.type !== 'Replace') return false
  return fields ? !quoted && !separator : all === '@' && separator !== ' '
}

async function select(
  shell: Shell,
  { name, subscript }: Target,
  counted = false,
): Promise<Selection> {
  const label = subscript === undefined ? name : `${name}[${subscript}]`
  if (name === '@' || name === '*') return { name, label, all: name, values: shell.args }
  const values = valuesOf(shell, name) ?? []
  if (subscript === '@' || subscript === '*') return { name, label, all: subscript, values }
  const index = indexIn(shell, values, subscript)
  if (index < 0) {
    const message = `${counted ? `${subscript}]` : name}: bad array subscript`
    if (counted || shell.options.has('e')) throw new Failure(message)
    await shell.complain(message)
  }
  const value = values[index]
  return { name, subscript, label, values: value === undefined ? [] : [value] }
}

/** `${!name}` */
async function follow(shell: Shell, { values, label }: Selection): Promise<Selection> {
  const [name] = values
  if (name === undefined && /^\d/.test(label)) return { name: label, label: `!${label}`, values }
  if (name === undefined) throw new Failure(`${label}: invalid indirect expansion`)
  const target = parameterName.test(name) ? { name } : parseTarget(name)
  if (!target) throw new Failure(`${name}: invalid variable name`)
  return { ...(await select(shell, target)), label: `!${label}` }
}

function toPieces(
  shell: Shell,
  values: Bytes[],
  all: Bytes | undefined,
  context: Context,
): Piece[] {
  const kind = context.quoted ? 'quoted' : 'expanded'
  const separator = ifsOf(shell).slice(0, 1)
  const apart = context.fields && (context.quoted ? all === '@' : !separator)
  if (!all || !apart) {
    return [{ text: values.join(all === '*' || context.fields ? separator : ' '), kind }]
  }
  if (values.length === 0) return [{ text: '', kind: 'none' }]
  const between: Piece = { text: ' ', kind: 'between' }
  return values.flatMap((text): Piece[] => [between, { text, kind }]).slice(1)
}

/** `${a:-b}` and its kin. Resolves with undefined if the parameter's own value stands. */
async function substitute(
  shell: Shell,
  selection: Selection,
  { operator, operand }: ParameterDefaultOperation,
  context: Context,
): Promise<Piece[] | undefined> {
  const { name, label, all } = selection
  const values = Object.values(selection.values)
  const separator = all === '*' && context.quoted ? ifsOf(shell).slice(0, 1) : ' '
  const missing = operator[0] === ':' ? !values.join(separator) : values.length === 0
  const action = operator.at(-1)
  if (missing === (action === '+')) return undefined
  if (action === '+' || action === '-') {
    const assignment = !context.fields && context.assignment
    const pieces = await expandPieces(shell, operand, { ...context, assignment })
    return pieces.map(({ text, kind }) => {
      if (kind === 'none' && context.quoted) return { text, kind: 'quoted' }
      return { text, kind: kind === 'typed' ? 'expanded' : kind }
    })
  }
  const value = await expandWord(shell, operand, { quoted: action === '=' && context.quoted })
  if (action === '?') {
    const usual = operator === '?' ? 'parameter not set' : 'parameter null or not set'
    throw fatal(shell, `${label}: ${operand.text ? value : usual}`)
  }
  if (!isName(name)) throw new Failure(`$${name}: cannot assign in this way`)
  if (all) throw new Failure(`${label}: bad array subscript`)
  assign(shell, selection, value)
  return toPieces(shell, (await select(shell, selection)).values, undefined, context)
}

async function slice(
  shell: Shell,
  { name, label, all, values }: Selection,
  operation: ParameterSliceOperation,
): Promise<Bytes[]> {
  const number = async (text: Bytes): Promise<number> => {
    const expression = await expandExpression(shell, text)
    try {
      return Number(evaluate(shell, expression))
    } catch (error) {
      if (error instanceof Failure && error.options.arithmetic)
        error.message = `${label}: ${error.message}`
      throw error
    }
  }
  const items = all === name ? [shell.name, ...values] : values
  if (items.length === 0) return []
  const isList = all && (all === name || shell.variables.find(name)?.attributes.includes('a'))
  const size = isList ? items.length : (items[0] as Bytes).length
  const offset = await number(operation.offset.text)
  const start = offset < 0 ? offset + size : offset
  if (start < 0 || start > size - Number(Boolean(isList && all !== name))) return []
  const length = operation.length ? await number(operation.length.text) : size
  if (length < 0 && (isList || size + length < start)) {
    throw new Failure(`${operation.length?.text}: substring expression < 0`)
  }
  if (isList) return Object.values(items.slice(start)).slice(0, length)
  return [(items[0] as Bytes).slice(start, length < 0 ? length : start + length)]
}
