import { isMap, isScalar, isSeq, LineCounter, type Node, parseDocument } from 'yaml'
import type { z } from 'zod'
import { CookbookError, messageOf } from '../core/text/errors.ts'
import { memoize } from '../support/memoize.ts'
import { shown } from '../support/paths.ts'

const parse = memoize((text) => {
  const lineCounter = new LineCounter()
  return { document: parseDocument(text, { lineCounter, prettyErrors: false }), lineCounter }
})

/** Each mistake is reported with its own line. */
export function parseYaml<Data>(text: string, schema: z.ZodType<Data>, file: string): Data {
  const { document, lineCounter } = parse(text)
  const at = (offset: number): string => `${shown(file)}:${lineCounter.linePos(offset).line}:`
  const [error] = document.errors
  if (error) throw new CookbookError(`${at(error.pos[0])} ${error.message}`)
  let value: unknown
  try {
    value = document.toJS()
  } catch (cause) {
    throw new CookbookError(`${at(0)} ${messageOf(cause)}`)
  }

  const result = schema.safeParse(value)
  if (result.success) return result.data
  const mistakes = result.error.issues.map((issue) => {
    const key = issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : []
    const name = issue.path.findLast((part) => typeof part === 'string')
    // Steps are counted from 1, as a person would.
    const [list, index] = issue.path
    const step = list === 'steps' && typeof index === 'number' ? `step ${index + 1}: ` : ''
    const subject = name && !(step && name === list) ? `${name}: ` : ''
    return `${at(offsetOf(document.contents, [...issue.path, ...key]))} ${step}${subject}${issue.message}`
  })
  throw new CookbookError(mistakes.join('\n'))
}

/** Where a value is written, or else the nearest thing that would hold it. */
function offsetOf(node: Node | null, [part, ...rest]: PropertyKey[]): number {
  const own = node?.range?.[0] ?? 0
  if (isSeq<Node>(node) && typeof part === 'number') {
    return offsetOf(node.items[part] ?? null, rest) || own
  }
  if (!isMap<Node, Node>(node)) return own
  const pair = node.items.find(({ key }) => isScalar(key) && String(key.value) === part)
  return (rest.length > 0 && pair && offsetOf(pair.value, rest)) || pair?.key.range?.[0] || own
}
