// What TypeScript knows about a reader's files.
import ts from 'typescript'

/** Where the declarations of the language, of Node and of the packages are. */
export interface TypeDisk
  extends Pick<ts.ModuleResolutionHost, 'readFile' | 'fileExists' | 'realpath'> {
  /** The folder whose `node_modules` has the packages. */
  root: string
  /** The path of any of TypeScript's `lib.*.d.ts`. */
  libFile: string
}

export interface Span {
  from: number
  to: number
}

export interface TypeMistake extends Span {
  path: string
  line: number
  message: string
}

export interface Description {
  signature: string
  documentation: string
}

export interface Suggestion {
  name: string
  kind: string
  /** Lower comes first. */
  rank: number
}

/** As strict as an ejected recipe, and without the browser's globals. */
export const compilerOptions: ts.CompilerOptions = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.esnext.d.ts'],
  types: ['node'],
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  allowImportingTsExtensions: true,
  erasableSyntaxOnly: true,
  verbatimModuleSyntax: true,
}

/** Paths are from the project's folder, and positions count characters from 0. */
export class Checker {
  readonly #service: ts.LanguageService
  /** A made-up folder for the project, so that `../gzip/compress.ts` has somewhere to lead. */
  readonly #folder: string
  #files = new Map<string, string>()

  constructor(disk: TypeDisk) {
    const outer = `${disk.root}/.reader`
    this.#folder = `${outer}/project`
    const own = (file: string): string | undefined =>
      file === `${outer}/package.json` ? '{"type":"module"}' : this.#files.get(file)
    const readFile = (file: string): string | undefined => own(file) ?? disk.readFile(file)
    this.#service = ts.createLanguageService({
      readFile,
      fileExists: (file) => own(file) !== undefined || disk.fileExists(file),
      realpath: disk.realpath,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => compilerOptions,
      getCurrentDirectory: () => this.#folder,
      getDefaultLibFileName: () => disk.libFile,
      getScriptFileNames: () => [...this.#files.keys()],
      // A file's text serves as its version, so an edit is noticed. Declarations never change.
      getScriptVersion: (file) => own(file) ?? '',
      getScriptSnapshot(file) {
        const text = readFile(file)
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text)
      },
    })
  }

  /** Replaces the project's files. */
  use(files: Iterable<[path: string, text: string]>): void {
    const modules = [...files].filter(([path]) => path.endsWith('.ts'))
    this.#files = new Map(modules.map(([path, text]) => [this.#locate(path), text]))
  }

  mistakesIn(path: string): TypeMistake[] {
    const file = this.#locate(path)
    const syntax = this.#service.getSyntacticDiagnostics(file)
    // What follows from code that does not parse is noise.
    const found = syntax.length > 0 ? syntax : this.#service.getSemanticDiagnostics(file)
    return found.map(({ file: source, start = 0, length = 0, messageText }) => ({
      path,
      from: start,
      to: start + length,
      line: (source?.getLineAndCharacterOfPosition(start).line ?? 0) + 1,
      message: ts.flattenDiagnosticMessageText(messageText, '\n'),
    }))
  }

  describe(path: string, position: number): (Description & Span) | undefined {
    const info = this.#service.getQuickInfoAtPosition(this.#locate(path), position)
    if (!info) return undefined
    const { start, length } = info.textSpan
    return { from: start, to: start + length, ...description(info) }
  }

  suggest(path: string, position: number): Suggestion[] {
    const found = this.#service.getCompletionsAtPosition(this.#locate(path), position, {})
    return (found?.entries ?? []).map(({ name, kind, sortText }) => ({
      name,
      kind,
      // TypeScript starts a deprecated name's `sortText` with a letter, so those go last.
      rank: Number.parseInt(sortText, 10) || 99,
    }))
  }

  describeSuggestion(path: string, position: number, name: string): Description | undefined {
    const file = this.#locate(path)
    const none = undefined
    const details = this.#service.getCompletionEntryDetails(
      file,
      position,
      name,
      {},
      none,
      {},
      none,
    )
    return details && description(details)
  }

  #locate(path: string): string {
    return `${this.#folder}/${path}`.replace('/project/../', '/')
  }
}

function description(info: Pick<ts.QuickInfo, 'displayParts' | 'documentation'>): Description {
  // Node's documentation runs to pages, of which the first paragraph says what a thing is.
  const [opening = ''] = ts.displayPartsToString(info.documentation).split(/\r?\n\r?\n/)
  return { signature: ts.displayPartsToString(info.displayParts), documentation: opening }
}
