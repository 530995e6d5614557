// Gets a served page's script ready for the frame, whose own `location` cannot be replaced.
import { type Node, type Program, parse } from 'acorn'
import { full } from 'acorn-walk'
import { locationName } from './messages.ts'

const windows = ['window', 'self', 'globalThis', 'document']

/** `link` gives the address that an import is to have in the frame. */
export async function adaptScript(
  code: string,
  link?: (specifier: string) => Promise<string>,
): Promise<string> {
  const edits = new Map<number, { end: number; text: string }>()
  const edit = ({ start, end }: Node, text: string): unknown => edits.set(start, { end, text })
  const nameOf = (node: Node): unknown => 'name' in node && node.name
  const program = parseOrNot(code, link ? 'module' : 'script')
  if (!program) return code
  full(program, (node) => {
    if (node.type === 'Identifier' && node.name === 'location') edit(node, locationName)
    if (node.type === 'MemberExpression' && !node.computed) {
      const isOwn = windows.includes(`${nameOf(node.object)}`)
      if (isOwn && nameOf(node.property) === 'location') edit(node, `self.${locationName}`)
    }
    if (node.type !== 'ObjectExpression' && node.type !== 'ObjectPattern') return
    for (const it of node.properties) {
      const isShort = 'shorthand' in it && it.shorthand && nameOf(it.key) === 'location'
      if (isShort) edit(it.key, `location: ${locationName}`)
    }
  })
  for (const node of program.body) {
    if (!link || !('source' in node) || !node.source) continue
    edit(node.source, JSON.stringify(await link(String(node.source.value))))
  }
  return [...edits]
    .sort(([a], [b]) => b - a)
    .reduce((rest, [start, { end, text }]) => rest.slice(0, start) + text + rest.slice(end), code)
}

/** A syntax error is left for the browser to report. */
function parseOrNot(code: string, sourceType: 'module' | 'script'): Program | undefined {
  try {
    const allowReturnOutsideFunction = sourceType === 'script'
    return parse(code, { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction })
  } catch {
    return undefined
  }
}
