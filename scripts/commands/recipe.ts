import { watch } from 'node:fs'
import { dirname } from 'node:path'
import { createInterface } from 'node:readline'
import { parseArgs, styleText } from 'node:util'
import { readRecipeFiles } from '../catalogue/files.ts'
import { loadRecipe, type Recipe } from '../catalogue/recipes.ts'
import type { Block } from '../core/blocks/types.ts'
import { listening } from '../core/terminals/server.ts'
import { CookbookError, unknownName } from '../core/text/errors.ts'
import { shellQuote } from '../core/text/words.ts'
import { commandsOf, pastingAdvice } from '../eject/pasting.ts'
import { ipv6Conflict, proxyWarning } from '../runner/localhost-problems.ts'
import { isFree } from '../runner/ports.ts'
import { ProcessGroup } from '../runner/process-group.ts'
import { recipeNode } from '../runner/requirements.ts'
import { Sandbox } from '../runner/sandbox.ts'
import { writeFiles } from '../runner/scratch.ts'
import { commandLine } from '../support/text.ts'
import { readPage } from '../transcript/parse.ts'
import { parsePort } from './command.ts'

export const help: string = `cookbook recipe NAME [--port N] [--watch] [--server FILE]

Runs one recipe, in a scratch copy of its folder, and prints commands to try.

  --port N       listen here rather than on 3000; 0 takes any free port
  --watch        restart when a file of the recipe changes
  --server FILE  run another entry file, such as with-express.ts`

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      port: { type: 'string', default: process.env.PORT || '3000' },
      watch: { type: 'boolean' },
      server: { type: 'string', default: 'server.ts' },
    },
  })
  if (positionals.length !== 1)
    throw new CookbookError(`Name one recipe. "${commandLine('list')}" shows them.`)
  const recipe = loadRecipe(positionals[0] ?? '')
  const files = readRecipeFiles(recipe)
  if (!files.has(values.server)) throw unknownName('file', values.server, [...files.keys()])
  const ports = await choosePorts(recipe, parsePort(values.port))
  const sandbox = await Sandbox.create(recipe, { files, ports })
  const blocks = readPage(recipe.pageFile).blocks.filter(({ server }) => server === values.server)

  const { TZ, NODE_OPTIONS } = process.env
  let advice = suggestions(recipe, blocks, sandbox)
  const start = (): ProcessGroup =>
    new ProcessGroup([recipeNode(), values.server], {
      cwd: sandbox.folder,
      // The reader's own variables reach the server, as they would with `node server.ts`.
      env: { ...process.env, ...sandbox.env, TZ, NODE_OPTIONS },
      outputBytes: Number.POSITIVE_INFINITY,
      onOutput: (text) => {
        process.stdout.write(sandbox.withoutScratchPaths(text))
        if (!advice || !listening.test(text)) return
        console.log(advice)
        advice = ''
      },
    })

  for (;;) {
    const server = start()
    const changed = values.watch ? nextChange(recipe) : new Promise<never>(() => {})
    const ended = await Promise.race([server.exited, changed])
    if (ended !== undefined && values.watch) {
      console.log(`The server ended (${ended}). Waiting for a change.`)
      await changed
    } else if (ended !== undefined && !(await wantsRestart(ended))) {
      await server.kill()
      await sandbox.close()
      return ended === '0' ? 0 : 1
    }
    await server.kill()
    writeFiles(sandbox.folder, readRecipeFiles(recipe))
    console.log('Restarting')
  }
}

/** Further ports keep their distance from the main one, so `--port 4000` moves them all. */
async function choosePorts(recipe: Recipe, main: number): Promise<Record<string, number>> {
  if (main === 0) return {}
  const ports: Record<string, number> = {}
  for (const [name, documented] of Object.entries({ PORT: 3000, ...recipe.ports })) {
    const port = main + documented - 3000
    if (!(await isFree(port))) {
      const remedy = `Stop what holds it, or add "--port ${main === 4000 ? 5000 : 4000}".`
      throw new CookbookError(`Port ${port} is in use or not allowed. ${remedy}`)
    }
    const conflict = await ipv6Conflict(port)
    if (conflict) throw new CookbookError(conflict)
    ports[name] = port
  }
  return ports
}

function suggestions(recipe: Recipe, blocks: Block[], { env, folder }: Sandbox): string {
  const moved = Object.entries({ PORT: 3000, ...recipe.ports }).filter(
    ([name, documented]) => env[name] !== String(documented),
  )
  const commands = blocks.flatMap(commandsOf)
  const setUp = [`cd ${shellQuote(folder)}`]
  // Only commands that run Node need the bundled one, and what it reads from the environment.
  if (commands.some((command) => /\bnode\b|REDIS_|DATABASE_URL|PORT\b/.test(command))) {
    const names = [...moved.map(([name]) => name), 'REDIS_URL', 'REDIS_PREFIX', 'DATABASE_URL']
    const pairs = names.flatMap((name) => (env[name] ? [`${name}=${shellQuote(env[name])}`] : []))
    setUp.push(`export PATH=${[`${shellQuote(dirname(recipeNode()))}:$PATH`, ...pairs].join(' ')}`)
  }
  const onRealPorts = (command: string): string =>
    moved.reduce(
      (text, [name, port]) => text.replaceAll(`localhost:${port}`, `localhost:${env[name]}`),
      command,
    )
  const examples = blocks
    .slice(0, 3)
    .flatMap((block) => [
      remark(pastingAdvice(block)),
      commandsOf(block).map(onRealPorts).join('\n'),
    ])
  const text = [remark(proxyWarning()), setUp.join('\n'), ...examples].filter(Boolean).join('\n\n')
  return `\n${styleText('bold', 'Try these in a second terminal')} (Ctrl-C stops the server):\n\n${text}\n`
}

function remark(text?: string): string | undefined {
  return text && styleText('yellow', text)
}

function nextChange(recipe: Recipe): Promise<undefined> {
  return new Promise((resolve) => {
    const watcher = watch(recipe.folder, { recursive: true }, () => {
      watcher.close()
      // An editor saves in several steps.
      setTimeout(() => resolve(undefined), 100)
    })
  })
}

/** Some pages stop the server on purpose, and go on in the same folder. */
async function wantsRestart(ended: string): Promise<boolean> {
  if (!process.stdin.isTTY) return false
  console.log(`The server ended (${ended}). Press Enter to start it again, or Ctrl-C to quit.`)
  for await (const _line of createInterface({ input: process.stdin, terminal: false })) return true
  return false
}
