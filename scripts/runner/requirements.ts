import { spawnSync } from 'node:child_process'
import { globSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Recipe } from '../catalogue/recipes.ts'
import { services } from '../catalogue/services.ts'
import { CookbookError } from '../core/text/errors.ts'
import { findProgram } from '../support/paths.ts'

export const remedies = {
  bash: 'Install it with your package manager. On Windows, use WSL.',
  curl: 'Install it with your package manager, as in "sudo apt-get install curl".',
  'redis-server':
    'Install it with "sudo apt-get install redis-server" or "brew install redis", or set REDIS_URL.',
  postgres:
    'Install it with "sudo apt-get install postgresql" or "brew install postgresql@18", or set DATABASE_URL.',
  wrk: 'Install it with "sudo apt-get install wrk" or "brew install wrk".',
} as const

type ProgramName = keyof typeof remedies

let passesDescriptors: boolean | undefined

/** Why the program cannot be used, with the remedy. */
export function troubleWith(name: ProgramName): string | undefined {
  const path = name === 'postgres' ? findPostgres() : findProgram(name)
  if (!path) return `${name} was not found. ${remedies[name]}`
  if (name !== 'bash') return undefined
  passesDescriptors ??=
    spawnSync(path, ['--norc', '-c', ': <&3'], { stdio: ['ignore', 'ignore', 'ignore', 'pipe'] })
      .status === 0
  if (passesDescriptors) return undefined
  return `${path} does not inherit descriptor 3, as Git Bash does not, so it cannot watch over a server. On Windows, use WSL.`
}

export function requirePrograms(...names: ProgramName[]): void {
  const trouble = names.map(troubleWith).find(Boolean)
  if (trouble) throw new CookbookError(trouble)
}

/** Why the recipe cannot run on this machine, with the remedy. */
export function missingService(recipe: Pick<Recipe, 'services'>): string | undefined {
  return recipe.services
    .map((name) => services[name])
    .map(({ variable, program }) => (process.env[variable] ? undefined : troubleWith(program)))
    .find(Boolean)
}

/** Debian and Homebrew keep PostgreSQL's server off PATH, in a folder for each version. */
export function findPostgres(): string | undefined {
  const places = ['/usr/lib/postgresql/*', '/{opt/homebrew,usr/local}/opt/postgresql@*']
  return (
    findProgram('postgres') ??
    globSync(places.map((place) => `${place}/bin/postgres`))
      .sort()
      .at(-1)
  )
}

/** The Node that runs recipes. The tool itself stays on its own. */
export function recipeNode(): string {
  const chosen = process.env.COOKBOOK_NODE
  if (!chosen) return process.execPath
  if (statSync(chosen, { throwIfNoEntry: false })?.isFile()) return resolve(chosen)
  throw new CookbookError(`COOKBOOK_NODE must be the path of a node program, not "${chosen}".`)
}
