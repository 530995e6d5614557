// Turns a file's text into code that can run. Tools are downloaded only for text that has changed.
import { compilerAsset, type Prepared, triggeredBy, typescriptAsset } from '../../assets.ts'
import { codedError } from '../errors.ts'
import { errorPlaces, showPlace } from '../exit.ts'
import { launch } from '../kernel.ts'
import { loadAssets, requireInternal } from '../library.ts'
import { readStdinAhead } from '../stdio.ts'
import type * as Compiler from './prepare.ts'

interface AmaroError {
  code?: string
  message: string
  startLine: number
  snippet: string
}

type Amaro = { transformSync(source: string, options: object): { code: string } }

const readsStdin = /\bread(File)?(Sync)?\(\s*(0|process\.stdin\.fd|['"]\/dev\/stdin['"])\s*[,)]/

function isTypeScript(url: string): boolean {
  return /\.[cm]?ts$/.test(url)
}

/** Gets all that this text needs before it runs, since `require` cannot wait for a download. */
export async function provideFor(source: string, url: string): Promise<void> {
  const tools = isTypeScript(url) ? [compilerAsset, typescriptAsset] : [compilerAsset]
  const shipped = launch.prepared.get(source)
  await loadAssets(shipped?.needs ?? [...tools, ...triggeredBy(source, launch.manifest)])
  if (readsStdin.test(source)) await readStdinAhead()
}

export function compileModule(source: string, url: string): Omit<Prepared, 'needs'> {
  return launch.prepared.get(source) ?? compile(source, url, (it, js) => it.prepareModule(js))
}

export function compileScript(source: string, url: string): string {
  return compile(source, url, (compiler, js) => compiler.prepareScript(js, url))
}

function compile<Result>(
  source: string,
  url: string,
  prepare: (compiler: typeof Compiler, js: string) => Result,
): Result {
  const js = (isTypeScript(url) ? stripTypes(source, url) : source).replace(/^#!/, '//')
  try {
    return prepare(requireInternal<typeof Compiler>('engine/compiler'), js)
  } catch (error) {
    const { loc, message } = error as Error & { loc?: { line: number; column: number } }
    if (!loc) throw error
    const plain = new SyntaxError(message.replace(/ \(\d+:\d+\)$/, ''))
    errorPlaces.set(plain, showPlace(url, loc.line, loc.column))
    throw plain
  }
}

export function stripTypes(source: string, filename: string): string {
  const amaro = requireInternal<Amaro>('engine/amaro')
  try {
    return amaro.transformSync(source, { mode: 'strip-only', filename }).code
  } catch (thrown) {
    const { code, message, startLine, snippet } = thrown as AmaroError
    if (!code) throw thrown
    const name = `ERR_${code === 'UnsupportedSyntax' ? 'UNSUPPORTED' : 'INVALID'}_TYPESCRIPT_SYNTAX`
    const error = codedError(SyntaxError, name, message)
    error.stack = `${filename}:${startLine}\n${snippet}\nSyntaxError [${name}]: ${message}\n    at parseTypeScript (node:internal/modules/typescript)`
    throw error
  }
}
