// Node's own JavaScript, taken from the binary that runs the build.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { parse } from 'acorn'
import { ancestor } from 'acorn-walk'
import { transform } from 'esbuild'
import type { Library } from '../assets.ts'
import { prepareScript } from '../node/loader/prepare.ts'
import { groups, leftOut, refusedModules } from './groups.ts'

export interface NodeLibrary {
  /** By group. `rest` is the last. */
  parts: Map<string, { library: Library; needs: string[] }>
  amaro: { code: string; wasm: Buffer }
}

interface Requires {
  atStart: string[]
  later: string[]
}

export async function readNodeLibrary(): Promise<NodeLibrary> {
  const sources: Library = JSON.parse(node('-p', 'JSON.stringify(process.binding("natives"))'))
  const isShipped = (id: string): boolean =>
    id in sources && !refusedModules.includes(id) && !leftOut.test(id)
  const owners = new Map<string, string>()
  const parts: NodeLibrary['parts'] = new Map()
  const later = Object.keys(sources).filter((id) => !id.startsWith('internal/'))

  async function addGroup(name: string, roots: string[], needs: Set<string>): Promise<void> {
    const ids = new Set(roots)
    for (const id of ids) {
      const owner = owners.get(id)
      if (owner && owner !== 'core') needs.add(owner)
      if (owner || !isShipped(id)) continue
      owners.set(id, name)
      const requires = requiresOf(sources[id] as string)
      later.push(...requires.later)
      for (const next of [...requires.atStart, ...(name === 'rest' ? requires.later : [])])
        ids.add(next)
    }
    const own = [...ids].filter((id) => owners.get(id) === name)
    const entries = own.map(async (id) => [id, await shrink(patched(id, sources[id] as string))])
    parts.set(name, { library: Object.fromEntries(await Promise.all(entries)), needs: [...needs] })
  }

  for (const [name, { modules, needs }] of Object.entries(groups)) {
    const gone = modules.find((id) => !isShipped(id))
    if (gone) throw new Error(`This Node has no module ${gone}. Mend site/engine/build/groups.ts.`)
    await addGroup(name, modules, new Set(needs))
  }
  await addGroup('rest', later, new Set())

  const used = [...owners.keys()].flatMap((id) => [
    ...(sources[id] as string).matchAll(/internalBinding\('(\w+)'\)/g),
  ])
  const bindings = [...new Set(used.map(([, name]) => name))]
  const facts = node(
    '--expose-internals',
    join(import.meta.dirname, 'read-facts.cjs'),
    JSON.stringify({ bindings, refused: refusedModules }),
  )
  const [, llhttp] = find(sources['internal/deps/undici/undici'], /wasmBase64 = "([^"]+)"/)
  Object.assign(parts.get('core')?.library ?? {}, { facts, llhttp })
  // Amaro is Node's type stripper. Its file's name differs between releases of Node 26.
  const amaro = Object.keys(sources).find((id) => id.startsWith('internal/deps/amaro/'))
  return { parts, amaro: await splitAmaro(sources[amaro ?? '']) }
}

function node(...args: string[]): string {
  // The reader's own options must not end up in the site.
  const options = { encoding: 'utf8', maxBuffer: 2 ** 27, env: {} } as const
  return execFileSync(process.execPath, ['--no-warnings', ...args], options)
}

function requiresOf(source: string): Requires {
  const atStart: string[] = []
  ancestor(parse(source, { ecmaVersion: 'latest', allowReturnOutsideFunction: true }), {
    CallExpression({ callee, arguments: [id] }, _state, ancestors) {
      if (callee.type !== 'Identifier' || callee.name !== 'require' || id?.type !== 'Literal')
        return
      if (ancestors.some(({ type }) => /Function/.test(type))) return
      atStart.push(String(id.value).replace(/^node:/, ''))
    },
  })
  // There are several ways of loading a module later, and each has to name it.
  return { atStart, later: source.match(/(?<=')internal\/[\w/-]+(?=')/g) ?? [] }
}

/** The one change to Node's code. Its loop over immediates is paused here, and must keep its place. */
function patched(id: string, source: string): string {
  if (id !== 'internal/timers') return source
  const [declaration] = find(source, /let prevImmediate;/)
  return source.replace(declaration, '') + declaration
}

/** Names are kept, since they show in stack traces and in what `console.log` prints. */
export async function shrink(source: string): Promise<string> {
  const rewritten = /\bawait\b/.test(source) ? prepareScript(source) : source
  const options = { minifyWhitespace: true, minifySyntax: true, legalComments: 'none' } as const
  const { code } = await transform(rewritten, options)
  // esbuild adds a 2 to a class whose name hides another.
  return code.replace(/\bclass (\w+)2\b[^{]*\{/g, (head, name) =>
    source.includes(`${name}2`)
      ? head
      : `${head}static{Reflect.defineProperty(this,"name",{value:"${name}"})}`,
  )
}

/** As a file of its own, its WebAssembly is two thirds of the download. */
async function splitAmaro(source = ''): Promise<NodeLibrary['amaro']> {
  const [call, base64 = ''] = find(source, /\w+\.from\("(AGFzbQ[^"]+)", "base64"\)/)
  const code = await shrink(source.replace(call, "internalBinding('wasm').binary('amaro.wasm')"))
  return { code, wasm: Buffer.from(base64, 'base64') }
}

function find(source: string | undefined, pattern: RegExp): RegExpExecArray {
  const match = pattern.exec(source ?? '')
  if (!match)
    throw new Error(`This Node's library has no ${pattern}. The browser engine needs mending.`)
  return match
}
