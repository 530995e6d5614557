// Adds the browser engine's files to the site, and tells the pages about them.
import { fileURLToPath } from 'node:url'
import type { AstroIntegration } from 'astro'
import { writeFiles } from '../../../scripts/runner/scratch.ts'
import { recipesFolder } from '../../../scripts/support/paths.ts'
import { EngineBuilder } from './builder.ts'
import { bundleScript } from './bundle.ts'
import { licenceNotices } from './licences.ts'

const types = { js: 'text/javascript', json: 'application/json', wasm: 'application/wasm' }

export function browserEngine(): AstroIntegration {
  const engine = new EngineBuilder()
  globalThis.cookbookEngine = engine
  /** Other people's files that the pages' own scripts and styles are made of. */
  const pageInputs = new Set<string>()

  const plugin = {
    name: 'browser-engine',
    /** `import code from './main.ts?bundled'` gives a module and its imports as one script. */
    async load(id: string): Promise<string | undefined> {
      const [file = '', query] = id.split('?')
      if (query !== 'bundled') return undefined
      const { code, inputs } = await bundleScript(file)
      for (const input of inputs) pageInputs.add(input)
      return `export default ${JSON.stringify(code)}`
    },
    transform(this: { environment: { name: string } }, _code: string, id: string): void {
      if (this.environment.name === 'client' || /\.css\b/.test(id)) pageInputs.add(id)
    },
  }

  return {
    name: 'browser-engine',
    hooks: {
      'astro:config:setup': ({ command, updateConfig }) => {
        // Enough at once that the pages which wait for the engine hold up no others.
        updateConfig({ vite: { plugins: [plugin] }, build: { concurrency: 100 } })
        // An early start. Whoever needs the result hears of a failure.
        if (command === 'build') engine.built()
      },
      'astro:server:setup': ({ server }) => {
        server.watcher.on('all', (_event, path) => {
          if (!path.startsWith(recipesFolder())) return
          engine.forget()
          for (const { moduleGraph } of Object.values(server.environments))
            moduleGraph.invalidateAll()
        })
        server.middlewares.use(async (req, res, next) => {
          const [path] = /_astro\/engine\/.*/.exec(req.url ?? '') ?? []
          const content = path && (await engine.built()).output.get(path)
          if (!content) return next()
          res
            .setHeader('Content-Type', types[path.split('.').at(-1) as keyof typeof types])
            .end(content)
        })
      },
      'astro:build:done': async ({ dir }) => {
        const { output, inputs } = await engine.built()
        const notices = licenceNotices([...inputs, ...pageInputs])
        const files = [...output, ['licences.txt', notices] as const]
        writeFiles(fileURLToPath(dir), new Map(files))
      },
    },
  }
}
