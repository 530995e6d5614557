// The operators that `test` and `[[ ]]` have in common.
import type { Bytes } from '../../system/bytes.ts'
import type { Inode } from '../../system/inodes.ts'
import { optionNamed } from '../builtins/set.ts'
import { refuse } from '../jumps.ts'
import { lookUp, parseTarget } from '../state/assign.ts'
import type { Shell } from '../state/shell.ts'
import { valuesOf } from '../state/special-variables.ts'

const ofFile: Record<Bytes, (file: Inode) => unknown> = {
  a: () => true,
  e: () => true,
  f: ({ kind }) => kind === 'file',
  d: ({ kind }) => kind === 'folder',
  h: ({ kind }) => kind === 'link',
  L: ({ kind }) => kind === 'link',
  s: ({ kind, size }) => kind === 'folder' || size,
  r: ({ mode }) => mode & 0o400,
  w: ({ mode }) => mode & 0o200,
  x: ({ mode }) => mode & 0o100,
  u: ({ mode }) => mode & 0o4000,
  g: ({ mode }) => mode & 0o2000,
  k: ({ mode }) => mode & 0o1000,
  O: () => true,
  G: () => true,
  N: ({ mtimeMs, atimeMs }) => mtimeMs > atimeMs,
}

export const isUnary = (word: Bytes): boolean => /^-[a-hknoprstuvwxzGLNORS]$/.test(word)
export const isNumeric = (word: Bytes): boolean => /^-(eq|ne|[lg][te])$/.test(word)
export const isBinary = (word: Bytes): boolean =>
  isNumeric(word) || /^([=!]?=|[<>]|-([no]t|ef))$/.test(word)

function find({ task }: Shell, name: Bytes, follow = true): Inode | undefined {
  if (/^\/(dev|proc)\//.test(name)) refuse(`Testing ${name}`)
  return name ? task.system.disk.find(task.resolve(name), follow) : undefined
}

export function testUnary(shell: Shell, operator: Bytes, operand: Bytes): boolean {
  const letter = operator.slice(1)
  if (letter === 'n' || letter === 'z') return (operand === '') === (letter === 'z')
  // No descriptor is a terminal here, and no variable is a name reference.
  if (letter === 't' || letter === 'R') return false
  if (letter === 'o') return shell.options.has(optionNamed(operand) ?? '')
  if (letter === 'v') {
    const target = /^\d+$/.test(operand) ? { name: operand } : parseTarget(operand)
    if (!target) return false
    if (/^[@*]$/.test(target.subscript ?? '')) return Boolean(valuesOf(shell, target.name)?.length)
    return lookUp(shell, target) !== undefined
  }
  if (/^\/dev\/(null|zero|u?random)$/.test(operand)) return 'acerw'.includes(letter)
  const file = find(shell, operand, !'hL'.includes(letter))
  return Boolean(file && ofFile[letter]?.(file))
}

export function compare<Value>(operator: Bytes, left: Value, right: Value): boolean {
  if (left === right) return /^(==?|-eq|-[lg]e)$/.test(operator)
  return /^(!=|-ne)/.test(operator) || (left < right ? /^(<|-l)/ : /^(>|-g)/).test(operator)
}

/** Any binary operator but the numeric ones. */
export function testBinary(shell: Shell, operator: Bytes, left: Bytes, right: Bytes): boolean {
  if (operator[0] !== '-') return compare(operator, left, right)
  const [one, other] = [find(shell, left), find(shell, right)]
  if (operator === '-ef') return one !== undefined && one === other
  return compare(operator === '-nt' ? '>' : '<', one?.mtimeMs ?? -1, other?.mtimeMs ?? -1)
}
