// The builtins that make, mark and remove variables.
import type { Bytes } from '../../system/bytes.ts'
import { Failure, refuse } from '../jumps.ts'
import { assign, assignList, indexIn, parseTarget } from '../state/assign.ts'
import type { Shell } from '../state/shell.ts'
import { specialVariables } from '../state/special-variables.ts'
import { addAttribute, type Scope } from '../state/variables.ts'
import { doubleQuoted } from '../syntax/escapes.ts'
import { type Builtin, type Call, eachArgument, print } from './call.ts'

export const declare: Builtin = (shell, call) => {
  const { global, local } = shell.variables
  if (!call.options.has('p'))
    return declareAll(shell, call, '', call.options.has('g') ? global : local)
  if (call.args.length === 0) refuse('Listing variables with declare')
  return eachArgument(shell, call, (name) => print(shell, declaration(shell, name)))
}

export const local: Builtin = (shell, call) => {
  if (shell.calls.length === 0) throw new Failure('can only be used in a function')
  return declareAll(shell, call, '', shell.variables.local)
}

export const exportVariables: Builtin = (shell, call) => declareAll(shell, call, 'x')
export const readonly: Builtin = (shell, call) => declareAll(shell, call, 'r')

/** Without a scope, each variable stays where it is. */
function declareAll(shell: Shell, call: Call, implied: Bytes, scope?: Scope): Promise<number> {
  const { variables } = shell
  const letters = implied + [...call.options.keys()].join('')
  if (call.args.length === 0) refuse(`Listing variables with ${call.name}`)
  return eachArgument(shell, call, (arg) => {
    if (/^(\+\w+|-)$/.test(arg)) refuse(`${call.name} ${arg}`)
    const [, left = '', append, value] = /^(\w*\[.*?\]|[^=]*?)(?:(\+?)=(.*))?$/s.exec(arg) ?? []
    const target = parseTarget(left)
    if (!target || (implied && target.subscript)) {
      throw new Failure(`\`${target ? left : arg}': not a valid identifier`)
    }
    const { name } = target
    const list = call.lists.get(arg)
    const outer = variables.find(name)
    const home = scope ?? variables.scopeOf(name)
    if (outer?.attributes.includes('r') && (value !== undefined || !home.has(name))) {
      throw new Failure(`${name}: readonly variable`, { bare: !scope || Boolean(list) })
    }
    const isNew = !home.has(name)
    // As in `A=1 export A`: declaring a variable makes the command's own assignment to it last.
    if (home.temporary && outer) variables.global.set(name, outer)
    const variable = variables.declare(name, home)
    if (isNew && outer?.attributes.includes('x')) addAttribute(variable, 'x')
    for (const letter of letters.replace(/[^aix]/g, '')) addAttribute(variable, letter)
    if (!list && variable.attributes.includes('a') && /^\(.*\)$/s.test(value ?? '')) {
      refuse(`The quoted array in ${arg}`)
    }
    const assigned = { ...target, append: Boolean(append), scope: home }
    if (list) assignList(shell, assigned, list)
    else if (value !== undefined) assign(shell, assigned, value)
    if (letters.includes('r')) addAttribute(variable, 'r')
    if (letters.includes('n')) variable.attributes = variable.attributes.replace('x', '')
  })
}

function declaration(shell: Shell, name: Bytes): Bytes {
  if (specialVariables.has(name)) refuse(`declare -p ${name}`)
  const variable = shell.variables.find(name)
  if (!variable) throw new Failure(`${name}: not found`)
  const { attributes, values, listed } = variable
  const items = Object.entries(values).map(([index, value]) => `[${index}]=${doubleQuoted(value)}`)
  const value = attributes.includes('a') ? `(${items.join(' ')})` : doubleQuoted(values[0] ?? '')
  const flags = [...attributes].sort().join('') || '-'
  return `declare -${flags} ${name}${items[0] || listed ? `=${value}` : ''}\n`
}

export const unset: Builtin = (shell, call) =>
  eachArgument(shell, call, (arg) => {
    const { variables, functions } = shell
    const target = parseTarget(arg)
    const onlyVariables = call.options.has('v')
    if (!target && onlyVariables) throw new Failure(`\`${arg}': not a valid identifier`)
    if (target && specialVariables.has(target.name)) refuse(`unset ${arg}`)
    const variable = target && !call.options.has('f') && variables.find(target.name)
    if (!variable) return onlyVariables || functions.delete(arg)
    const { name, subscript } = target
    const { attributes, values } = variable
    if (attributes.includes('r')) throw new Failure(`${name}: cannot unset: readonly variable`)
    if (subscript && attributes.includes('a')) return removeElement(shell, values, subscript)
    if (subscript && subscript !== '0') throw new Failure(`${name}: not an array variable`)
    const scope = variables.scopeOf(name)
    // A function's own local stays local.
    if (scope !== variables.local || scope === variables.global) return scope.delete(name)
    return scope.set(name, { values: [], attributes: '' })
  })

function removeElement(shell: Shell, values: Bytes[], subscript: Bytes): void {
  if (subscript === '@' || subscript === '*') values.length = 0
  else {
    const index = indexIn(shell, values, subscript)
    if (index < 0) throw new Failure(`[${subscript}]: bad array subscript`)
    delete values[index]
    values.length = values.findLastIndex((value) => value !== undefined) + 1
  }
}
