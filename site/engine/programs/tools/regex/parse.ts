// POSIX regular expressions with GNU's additions, and the C library's messages for bad ones.
import { type Bytes, decode } from '../../../system/bytes.ts'
import { Unavailable } from '../../../system/errors.ts'
import { Failure } from '../support/failure.ts'
import { assertion, byteRange, type Node, namedClass, oneOf, upper } from './tree.ts'

export interface Syntax {
  extended?: boolean
  ignoreCase?: boolean
  /** mawk's kind: no intervals or GNU escapes, and a backslash also escapes inside brackets. */
  awk?: boolean
  /** Whether what each group matched will be used. */
  captures?: boolean
}

const assertions: Record<string, string> = {
  '<': '\\b(?=\\w)',
  '>': '\\b(?!\\w)',
  b: '\\b',
  B: '\\B',
  '`': '^',
  "'": '$',
}

const repeats: Record<string, [number, number]> = {
  '*': [0, Infinity],
  '+': [1, Infinity],
  '?': [0, 1],
}

export function parseRegex(source: Bytes, syntax: Syntax): { tree: Node; groups: number } {
  const { extended, ignoreCase, awk, captures } = syntax
  const closed = new Set<number>()
  let rest = source
  let groups = 0
  let bareClass = false

  function refuse(): never {
    throw new Unavailable(`The regular expression ${decode(source)}`)
  }

  function fail(message: string): never {
    if (awk) refuse()
    throw new Failure(message)
  }

  function take(pattern: RegExp): RegExpExecArray | null {
    const match = pattern.exec(rest)
    rest = rest.slice(match?.[0].length)
    return match
  }

  /** An operator that has a backslash in basic syntax only. */
  function sees(operator: string): boolean {
    return rest.startsWith(extended ? operator : `\\${operator}`)
  }

  function accept(operator: string): boolean {
    return sees(operator) && take(/^\\?./) !== null
  }

  function choice(): Node {
    const items = [branch()]
    while (accept('|')) items.push(branch())
    return items.length > 1 ? { kind: 'choice', items } : (items[0] as Node)
  }

  function branch(): Node {
    const items: Node[] = []
    while (rest && !sees('|') && !sees(')')) {
      const previous = items.at(-1)
      const repeatable = previous && previous.kind !== 'assertion'
      const starts = !previous || (items.length === 1 && !repeatable && previous.source === '^')
      if (!repeatable && !awk && sees('{')) refuse()
      // Only at the start of a basic expression do the real tools agree that `*` is itself.
      const bounds = !extended && starts && rest[0] === '*' ? undefined : repetition()
      if (!bounds) items.push(atom(!previous))
      else if (!repeatable || (bounds[1] > 1 && hasAssertion(previous))) refuse()
      else if (captures && bounds[1] > 1 && canBeEmpty(previous)) refuse()
      else items.splice(-1, 1, { kind: 'repeat', item: previous, min: bounds[0], max: bounds[1] })
    }
    if (awk && items.length === 0 && source) refuse()
    return { kind: 'sequence', items }
  }

  function repetition(): [number, number] | undefined {
    const operator = take(extended ? /^([*+?])/ : /^(?:\*|\\[+?])/)?.[0].at(-1)
    if (operator) return repeats[operator]
    if (awk || !sees('{')) return undefined
    const [, min, comma, max] =
      take(extended ? /^\{(\d*)(,?)(\d*)\}/ : /^\\\{(\d*)(,?)(\d*)\\\}/) ?? []
    if (!extended && !rest.includes('\\}') && /^\\\{\d*,?\d*$/.test(rest)) fail('Unmatched \\{')
    if (!min && !comma) refuse()
    const bounds: [number, number] = [Number(min), comma ? Number(max || Infinity) : Number(min)]
    if (bounds[0] > bounds[1]) fail('Invalid content of \\{\\}')
    if (Number(max || min) > 32_767) fail('Regular expression too big')
    return bounds
  }

  function atom(first: boolean): Node {
    if (accept('(')) {
      const index = ++groups
      if (index > 500) refuse()
      const item = choice()
      if (!accept(')')) fail('Unmatched ( or \\(')
      closed.add(index)
      return { kind: 'group', item, index }
    }
    const byte = take(/^./s)?.[0] as Bytes
    if (byte === '.') return oneOf('', false, true)
    if (byte === '[') return bracket()
    if (byte === '\\') return escaped(take(/^./s)?.[0] ?? fail('Trailing backslash'))
    if (byte === '^' && (extended || first)) return assertion(byte)
    if (byte === '$' && (extended || !rest || sees(')') || sees('|'))) return assertion(byte)
    return oneOf(byte, ignoreCase)
  }

  function escaped(byte: Bytes): Node {
    if (awk) return oneOf(byte)
    const source = assertions[byte]
    if (source) return assertion(source)
    if (/w/i.test(byte)) return oneOf(`${namedClass('alnum')}_`, false, byte === 'W')
    if (/s/i.test(byte)) return oneOf(`${namedClass('space')}`, false, byte === 'S')
    // The C library and grep's own matcher disagree about the case of an escaped letter.
    if (ignoreCase && /[a-z1-9]/.test(byte)) refuse()
    if (!/[1-9]/.test(byte)) return oneOf(byte, ignoreCase)
    if (!closed.has(Number(byte))) fail('Invalid back reference')
    return { kind: 'backreference', index: Number(byte) }
  }

  function bracket(): Node {
    const negated = take(/^\^/) !== null
    if (!rest) fail('Invalid regular expression')
    if (/^:[^\]]*:\]/.test(rest) && !awk) {
      if (!/^:\w+:\]/.test(rest)) refuse()
      bareClass = true
    }
    let members = ''
    do {
      const name = take(/^\[:(\w*):\]/)?.[1]
      const first = name === undefined ? member() : ''
      members +=
        name === undefined ? first : (namedClass(name) ?? fail('Invalid character class name'))
      if (!take(/^-(?=[^\]])/)) continue
      const last = member()
      if (ignoreCase && !/^([a-z]+|[A-Z]+|[ -@]+)$/.test(first + last)) refuse()
      if (!first || last < first || /^-[^\]]/.test(rest)) fail('Invalid range end')
      members += byteRange(first, last)
    } while (!take(/^\]/))
    return oneOf(ignoreCase ? upper(members) : members, ignoreCase, negated)
  }

  function member(): Bytes {
    if (/^\[[.=:]/.test(rest)) refuse()
    const byte = take(awk ? /^\\?(.)/s : /^(.)/s)?.[1]
    return byte ?? fail('Unmatched [, [^, [:, [., or [=')
  }

  const tree = choice()
  if (rest) extended ? refuse() : fail('Unmatched ) or \\)')
  if (bareClass) fail('character class syntax is [[:space:]], not [:space:]')
  return { tree, groups }
}

/** An assertion inside a repetition is refused, since the C library does not always honour it. */
function hasAssertion(node: Node): boolean {
  if ('items' in node) return node.items.some(hasAssertion)
  return 'item' in node ? hasAssertion(node.item) : node.kind === 'assertion'
}

/** What a repeated group captures, if it can match nothing, is peculiar to the C library. */
function canBeEmpty(node: Node): boolean {
  if ('items' in node) return node.items[node.kind === 'choice' ? 'some' : 'every'](canBeEmpty)
  if (node.kind === 'repeat' && node.min === 0) return true
  return 'item' in node ? canBeEmpty(node.item) : node.kind !== 'byte'
}
