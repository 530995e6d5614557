// Reading and changing variables by name, with their attributes and subscripts.
import type { Bytes } from '../../system/bytes.ts'
import { Failure, refuse } from '../jumps.ts'
import type { Shell } from './shell.ts'
import { changesBash, specialVariables, valuesOf } from './special-variables.ts'
import { addAttribute, type Scope, type Variable } from './variables.ts'

export interface Target {
  name: Bytes
  /** Expanded, and not yet evaluated. */
  subscript?: Bytes
  append?: boolean
  scope?: Scope
}

/** One item of `a=(x [3]=y)`. */
export interface Element extends Pick<Target, 'subscript' | 'append'> {
  value: Bytes
}

/** Reads `name` or `name[subscript]`. */
export function parseTarget(text: Bytes): Target | undefined {
  const [, name, subscript] = /^([a-z_]\w*)(?:\[(.+)\])?$/is.exec(text) ?? []
  return name ? { name, subscript } : undefined
}

export function requireTarget(text: Bytes, status = 1): Target {
  const target = parseTarget(text)
  if (!target) throw new Failure(`\`${text}': not a valid identifier`, { status })
  return target
}

/** A negative subscript counts from the end. The result is negative if it goes too far. */
export function indexIn(shell: Shell, values: Bytes[], subscript: Bytes | undefined): number {
  const index = subscript === undefined ? 0 : Number(shell.interpreter.evaluate(shell, subscript))
  return index < 0 ? index + values.length : index
}

export function lookUp(shell: Shell, { name, subscript }: Target): Bytes | undefined {
  const values = valuesOf(shell, name) ?? []
  const index = indexIn(shell, values, subscript)
  if (index < 0) refuse(`A subscript before the start of ${name}`)
  return values[index]
}

export function assign(shell: Shell, target: Target, value: Bytes): void {
  if (changesBash(target.name, value)) refuse(`Setting ${target.name}`)
  const special = specialVariables.get(target.name)
  special?.set?.(shell, Number(shell.interpreter.evaluate(shell, value)))
  if (special) return
  const variable = shell.variables.writable(target.name, target.scope)
  const index = indexIn(shell, variable.values, target.subscript)
  if (index < 0 || target.subscript === '') {
    throw new Failure(`${target.name}[${target.subscript}]: bad array subscript`, { bare: true })
  }
  if (target.subscript) addAttribute(variable, 'a')
  else if (shell.options.has('a')) addAttribute(variable, 'x')
  store(shell, variable, index, { value, append: target.append })
}

export function assignList(shell: Shell, target: Target, elements: Element[]): void {
  const { name, subscript, append, scope } = target
  if (subscript) throw new Failure(`${name}[${subscript}]: cannot assign list to array member`)
  const variable = shell.variables.writable(name, scope)
  addAttribute(variable, 'a')
  variable.listed = true
  if (!append) variable.values = []
  let index = variable.values.length
  for (const element of elements) {
    if (element.subscript) index = indexIn(shell, variable.values, element.subscript)
    if (index < 0) throw new Failure(`[${element.subscript}]=${element.value}: bad array subscript`)
    store(shell, variable, index++, element)
  }
}

function store(shell: Shell, variable: Variable, index: number, { value, append }: Element): void {
  const { evaluate } = shell.interpreter
  const before = (append && variable.values[index]) || ''
  const after = variable.attributes.includes('i')
    ? String(BigInt.asIntN(64, evaluate(shell, before) + evaluate(shell, value)))
    : before + value
  shell.variables.store(variable, after, index)
}

/** An unset variable under `set -u`, or `${name?}`. */
export function fatal(shell: Shell, message: Bytes): Failure {
  const status = shell.options.has('c') && !shell.options.has('e') && !shell.isSubshell ? 127 : 1
  return new Failure(message, { status, jump: 'exit', bare: true })
}
