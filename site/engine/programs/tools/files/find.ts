import type { Bytes } from '../../../system/bytes.ts'
import type { Inode } from '../../../system/inodes.ts'
import { parseRegex } from '../regex/parse.ts'
import { Pattern } from '../regex/pattern.ts'
import { Failure } from '../support/failure.ts'
import { quote } from '../support/quote.ts'
import type { Run } from '../support/run.ts'
import type { Tool } from '../support/tool.ts'
import { join, lastPart, namesIn } from '../support/walk.ts'

type Test = (path: Bytes, inode: Inode) => boolean

const kinds = new Map([
  ['f', 'file'],
  ['d', 'folder'],
  ['l', 'link'],
])

export const find: Tool = {
  // find's expression looks like options, but getopt must not read it.
  rewrite: (args) => ['--', ...args],

  async main(run, { operands }) {
    const first = operands.findIndex((word) => /^(-.|[!(]$)/.test(word))
    const roots = operands.splice(0, first === -1 ? Infinity : first)
    const { test, depths } = parseExpression(run, operands)

    async function visit(path: Bytes, depth: number): Promise<void> {
      const inode = run.attempt(quote(path), () => run.stat(path, false))
      if (inode && depth >= depths.least) test(path, inode)
      if (inode?.kind !== 'folder' || depth >= depths.most) return
      await run.send()
      for (const name of namesIn(run, path)) await visit(join(path, name), depth + 1)
    }
    for (const root of roots.length > 0 ? roots : ['.']) await visit(root, 0)
  },
}

function parseExpression(
  run: Run,
  words: Bytes[],
): { test: Test; depths: { least: number; most: number } } {
  const whole = words.join(' ')
  const depths = { least: 0, most: Infinity }
  const accept = (...names: string[]): boolean =>
    names.includes(words[0] ?? '') && words.shift() !== undefined
  let prints = false

  function printer(ending: Bytes): Test {
    prints = true
    return (path) => {
      run.print(path + ending)
      return true
    }
  }

  function either(): Test {
    const tests = [both()]
    while (accept('-o', '-or')) tests.push(both())
    return (path, inode) => tests.some((test) => test(path, inode))
  }

  function both(): Test {
    const tests = [primary()]
    while (accept('-a', '-and') || !/^(-or?|\))$/.test(words[0] ?? ')')) tests.push(primary())
    return (path, inode) => tests.every((test) => test(path, inode))
  }

  function primary(): Test {
    if (accept('!', '-not')) {
      const test = primary()
      return (path, inode) => !test(path, inode)
    }
    if (accept('(')) {
      const test = either()
      return accept(')') ? test : run.refuse(whole)
    }
    if (accept('-print')) return printer('\n')
    if (accept('-print0')) return printer('\0')
    if (accept('-empty'))
      return (_, { kind, size, entries }) => kind !== 'link' && size + entries.size === 0
    const [word = '', value] = words.splice(0, 2)
    if (!/^-(i?name|path|type|m(in|ax)depth)$/.test(word))
      run.refuse(word[0] === '-' ? word : whole)
    if (value === undefined) throw new Failure(`missing argument to \`${word}'`)
    if (word === '-type') {
      const kind = kinds.get(value) ?? run.refuse(`-type ${value}`)
      return (_, inode) => inode.kind === kind
    }
    if (word.endsWith('depth')) {
      if (!/^\d{1,9}$/.test(value)) run.refuse(`${word} ${value}`)
      depths[word === '-mindepth' ? 'least' : 'most'] = Number(value)
      return () => true
    }
    if (word === '-path' ? value.endsWith('/') : value.includes('/')) run.refuse(`${word} ${value}`)
    const pattern = globPattern(run, value, word === '-iname')
    return (path) => pattern.test(word === '-path' ? path : lastPart(path))
  }

  const test: Test = words.length > 0 ? either() : () => true
  // The real find reorders the tests around a -print that comes before -o.
  if (words.length > 0 || /-print.* -o/.test(whole)) run.refuse(whole)
  const print = prints ? () => true : printer('\n')
  return { test: (path, inode) => test(path, inode) && print(path, inode), depths }
}

function globPattern(run: Run, glob: Bytes, ignoreCase: boolean): Pattern {
  const source = glob.replace(/\[[!^]?\]?[^\]\\[]*\]|\\?./gs, (piece) => {
    if (piece === '[' || piece === '\\') run.refuse(`with the pattern ${glob}`)
    if (piece[0] === '[') return piece.replace(/^\[!/, '[^')
    return { '*': '.*', '?': '.' }[piece] ?? piece.slice(-1).replace(/[$*.[\\^]/, '\\$&')
  })
  return new Pattern(parseRegex(`^${source}$`, { ignoreCase }).tree)
}
