// Gets JavaScript ready to run in the engine. The build does this for shipped files, and a process
// for any other.
import { type Identifier, type Literal, type Node, type Program, parse } from 'acorn'
import { full } from 'acorn-walk'
import type { Import, Prepared } from '../../assets.ts'
import { hooksName } from './names.ts'
import { applyEdits, awaitEdits, type Edit } from './rewrite-awaits.ts'

// Node's `assert` takes acorn from this bundle too.
export { Parser } from 'acorn'

const gap = '\0import\0'

export function prepareModule(code: string): Omit<Prepared, 'needs'> {
  const program = parse(code, { ecmaVersion: 'latest', sourceType: 'module', locations: true })
  const edits = [...awaitEdits(program), ...metaEdits(program, 'import.meta')]
  const imports: Import[] = []
  for (const node of program.body) {
    if (!('source' in node) || !node.source) continue
    // Import attributes are removed too, because a JSON file is turned into JavaScript.
    const lines = code.slice(node.source.start, node.end).replace(/[^\n]/g, '')
    edits.push({ start: node.source.start, end: node.end, text: `${gap};${lines}` })
    const specifiers = 'specifiers' in node ? node.specifiers : undefined
    const takesAll = !specifiers || specifiers.some(({ type }) => type.includes('Namespace'))
    const names = specifiers?.map((item) => {
      const taken = 'imported' in item ? item.imported : 'exported' in item ? item.local : undefined
      const { line = 1, column = 0 } = item.loc?.start ?? {}
      return { name: taken ? nameOf(taken) : 'default', line, column }
    })
    const type = node.attributes.find(({ key }) => nameOf(key) === 'type')?.value.value?.toString()
    imports.push({
      specifier: String(node.source.value),
      type,
      names: takesAll ? undefined : names,
    })
  }
  return { parts: applyEdits(code, edits).split(gap), imports, exports: exportsOf(program) }
}

/** For CommonJS and `node -e`. `url` is what its `import()` is relative to. */
export function prepareScript(code: string, url = 'file:///'): string {
  const program = parse(code, { ecmaVersion: 'latest', allowReturnOutsideFunction: true })
  return applyEdits(code, [...awaitEdits(program), ...metaEdits(program, JSON.stringify({ url }))])
}

/** A module runs from a blob, so what depends on its URL has to go through the engine. */
function metaEdits(program: Program, meta: string): Edit[] {
  const edits: Edit[] = []
  full(program, (node) => {
    const { start, end } = node
    if (node.type === 'ImportExpression') {
      edits.push({ start, end: start + 'import'.length, text: `${hooksName}.importer(${meta})` })
    } else if (node.type === 'MetaProperty' && node.meta.name === 'import') {
      edits.push({ start, end, text: `${hooksName}.meta(import.meta)` })
    }
  })
  return edits
}

function nameOf(node: Identifier | Literal): string {
  return 'name' in node ? node.name : String(node.value)
}

function exportsOf({ body }: Program): string[] | undefined {
  const names: string[] = []
  for (const node of body) {
    if (node.type === 'ExportAllDeclaration') return undefined
    if (node.type === 'ExportDefaultDeclaration') names.push('default')
    if (node.type !== 'ExportNamedDeclaration') continue
    const { declaration, specifiers } = node
    names.push(...specifiers.map(({ exported }) => nameOf(exported)))
    if (!declaration) continue
    const ids: Node[] =
      'id' in declaration ? [declaration.id] : declaration.declarations.map(({ id }) => id)
    if (ids.some(({ type }) => type !== 'Identifier')) return undefined
    names.push(...ids.map((id) => (id as Identifier).name))
  }
  return names
}
