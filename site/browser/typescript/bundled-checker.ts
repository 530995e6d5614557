import ts from 'typescript'
import { withImports } from '../../../scripts/core/files/imports.ts'
import { Checker } from '../../../scripts/core/typecheck/checker.ts'
import type { TypeBundle, TypesManifest } from '../../../scripts/core/typecheck/downloads.ts'

/** A checker whose declarations come from the site's bundles, each when it is first imported. */
export class BundledChecker {
  readonly #download: (url: string) => Promise<TypeBundle>
  readonly #loaded = new Set<string>()
  readonly #declarations: TypeBundle = {}
  readonly #checker = new Checker({
    root: '',
    libFile: '/node_modules/typescript/lib/lib.d.ts',
    readFile: (file) => this.#declarations[file],
    fileExists: (file) => file in this.#declarations,
  })

  constructor(download: (url: string) => Promise<TypeBundle>) {
    this.#download = download
  }

  /** Resolves with the checker, set to these files. Wait for one call before making the next. */
  async open(manifest: TypesManifest, own: [string, string][]): Promise<Checker> {
    // The playground may borrow the whole kit, and each package that it names is a download.
    const used = withImports(new Map([...manifest.borrowed, ...own]), new Map(own).keys())
    const files = [...used].filter(([path]) => path.endsWith('.ts'))
    const imported = files.flatMap(([, text]) => ts.preProcessFile(text).importedFiles)
    const packages = Object.entries(manifest.packages).filter(([name]) =>
      imported.some(({ fileName }) => `${fileName}/`.startsWith(`${name}/`)),
    )
    const urls = [manifest.node, ...packages.map(([, url]) => url)]
    await Promise.all(urls.map((url) => this.#load(url)))
    this.#checker.use(files)
    return this.#checker
  }

  async #load(url: string): Promise<void> {
    if (this.#loaded.has(url)) return
    Object.assign(this.#declarations, await this.#download(url))
    this.#loaded.add(url)
  }
}
