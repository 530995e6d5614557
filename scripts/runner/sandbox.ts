import { writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { delimiter, dirname, join, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type Files, readRecipeFiles, readWithImports } from '../catalogue/files.ts'
import { packagesFor } from '../catalogue/packages.ts'
import type { Recipe } from '../catalogue/recipes.ts'
import type { Knock, Place } from '../core/terminals/place.ts'
import type { OutputOptions } from '../core/terminals/program.ts'
import type { RawSocket } from '../core/terminals/raw-socket.ts'
import { CookbookError } from '../core/text/errors.ts'
import { shareCompileCache } from './compile-cache.ts'
import { leasePort } from './ports.ts'
import { providePostgres } from './postgres.ts'
import { ProcessGroup, pendingOutput } from './process-group.ts'
import { provideRedis } from './redis.ts'
import { missingService, recipeNode } from './requirements.ts'
import { linkPackages, makeScratch, removeScratch, writeFiles } from './scratch.ts'

// Node's pipes are sockets, which /dev/stdout cannot reopen, so cat puts a real pipe between.
// The second bash knows nothing of cat, or a bare `wait` would wait for it.
const behindPipe = 'exec > >(cat) 2>&1; exec bash --norc --noprofile'

// Before 5, bash reports each job that `kill` has ended, unless that signal has a trap.
const noJobNotices = "(( BASH_VERSINFO < 5 )) && trap 'exit 143' TERM\n"

const providers = { redis: provideRedis, postgres: providePostgres }

export interface SandboxOptions {
  /** Run these in place of the recipe's files. */
  files?: Files
  /** Run in this folder, as it is, rather than in a scratch copy. */
  folder?: string
  /** Ports to use as given, by variable name, rather than free ones. */
  ports?: Record<string, number>
  /** See `Place`. */
  isPlain?: boolean
  /** Record what the server does, for the timeline. */
  isTapped?: boolean
}

/**
 * Where a recipe runs: a scratch copy of its folder, its ports, its services and an environment
 * free of the user's settings. It keeps runs apart from each other; it is no security boundary.
 */
export class Sandbox implements Place {
  readonly #root = makeScratch()
  readonly folder: string
  isPlain = false
  readonly env: Record<string, string>
  /** Services and leases to give up, and processes to kill, last first. */
  readonly #cleanups = new AsyncDisposableStack()
  readonly #documentedPorts = new Map<string, number>()
  #serverFlags: string[] = []

  private constructor(name: string, folder?: string) {
    this.folder = folder ?? join(this.#root, name)
    this.#cleanups.defer(() => removeScratch(this.#root))
    this.env = {
      PATH: dirname(recipeNode()) + delimiter + process.env.PATH,
      HOME: this.#root,
      CURL_HOME: this.#root,
      TMPDIR: this.#root,
      TZ: 'UTC',
      LC_ALL: 'C',
      NO_COLOR: '1',
      ...(process.env.SystemRoot && { SystemRoot: process.env.SystemRoot }),
    }
  }

  static async create(recipe: Recipe, options: SandboxOptions): Promise<Sandbox> {
    const { files, folder, ports = {} } = options
    const missing = missingService(recipe)
    if (missing) throw new CookbookError(missing)
    const sandbox = new Sandbox(recipe.name, folder)
    try {
      if (!folder) {
        writeFileSync(join(sandbox.#root, 'package.json'), '{ "type": "module" }\n')
        writeFiles(sandbox.folder, files ?? readRecipeFiles(recipe))
        linkPackages(sandbox.#root, files ? packagesFor(recipe, files) : recipe.packages)
        Object.assign(sandbox.env, shareCompileCache(sandbox.#root))
      }
      if (options.isPlain) {
        sandbox.env.NODE_OPTIONS = sandbox.#preload('runner/own-ports.ts')
        sandbox.isPlain = true
      }
      if (options.isTapped) {
        sandbox.#serverFlags = [sandbox.#preload('runner/cookbook-tap.ts')]
      }
      await sandbox.#assignPorts({ PORT: 3000, ...recipe.ports }, ports)
      for (const name of recipe.services) {
        Object.assign(sandbox.env, await providers[name](sandbox.#cleanups))
      }
      return sandbox
    } catch (error) {
      await sandbox.close()
      throw error
    }
  }

  get port(): number {
    return Number(this.env.PORT)
  }

  startServer(entry: string, options: OutputOptions): ProcessGroup {
    return this.#start([recipeNode(), ...this.#serverFlags, entry], options)
  }

  startShell(options: OutputOptions): ProcessGroup {
    const shell = this.#start(['bash', '--norc', '-c', behindPipe], options)
    shell.write(noJobNotices)
    return shell
  }

  async knock(ms: number): Promise<Knock> {
    const answer = await new Promise<Knock>((resolve) => {
      const socket = connect(this.port, '127.0.0.1').resume().end()
      socket.on('error', () => resolve('refused')).on('close', () => resolve('answered'))
      socket.setTimeout(ms, () => {
        resolve('silent')
        socket.destroy()
      })
    })
    await pendingOutput()
    return answer
  }

  connect(): RawSocket {
    // An error is thrown by the next read.
    const socket = connect(this.port, '127.0.0.1').on('error', () => {})
    const pieces = socket.setNoDelay().setEncoding('latin1')[Symbol.asyncIterator]()
    return {
      read: async () => (await pieces.next()).value ?? '',
      write: (bytes) => void socket.write(bytes, 'latin1'),
      close: () => void socket.destroy(),
    }
  }

  asDocumented(text: string): string {
    return this.withoutScratchPaths(text)
      .replaceAll('\r\n', '\n')
      .replace(/(?<=:|port )\d{5}\b/g, (port) => String(this.#documentedPorts.get(port) ?? port))
  }

  withoutScratchPaths(text: string): string {
    // Code from the shared compile cache names the scratch folder in which it was first compiled.
    const root = pathToFileURL(this.#root).href
    const anyRoot = new RegExp(`${RegExp.escape(root.slice(0, -6))}\\w{6}(?=/)`, 'g')
    return text
      .replace(anyRoot, () => root)
      .replaceAll(`${pathToFileURL(this.folder).href}/`, '')
      .replaceAll(this.folder + sep, '')
      .replaceAll(`${pathToFileURL(this.#root).href}/`, '../')
  }

  close(): Promise<void> {
    return this.#cleanups.disposeAsync()
  }

  #start(command: string[], options: OutputOptions): ProcessGroup {
    return new ProcessGroup(command, { cwd: this.folder, env: this.env, ...options })
  }

  /** The flag that loads a module of ours. It is copied, since Node strips no types in an installed cookbook. */
  #preload(path: string): string {
    const folder = join(this.#root, '.preloads')
    writeFiles(folder, readWithImports(join(import.meta.dirname, '..'), [path]))
    return `--import=${pathToFileURL(join(folder, path)).href}`
  }

  async #lease(): Promise<number> {
    const { port, release } = await leasePort()
    this.#cleanups.defer(release)
    return port
  }

  async #assignPorts(
    documented: Record<string, number>,
    fixed: Record<string, number>,
  ): Promise<void> {
    // curl draws a meter when its output is a pipe, as here, but not in a reader's terminal.
    const curlrc = ['no-progress-meter']
    for (const [name, shownPort] of Object.entries(documented)) {
      const port = fixed[name] ?? (await this.#lease())
      this.env[name] = String(port)
      this.#documentedPorts.set(String(port), shownPort)
      for (const host of ['localhost', '127.0.0.1']) {
        curlrc.push(`connect-to = "${host}:${shownPort}:127.0.0.1:${port}"`)
      }
    }
    writeFileSync(join(this.#root, '.curlrc'), `${curlrc.join('\n')}\n`)
  }
}
