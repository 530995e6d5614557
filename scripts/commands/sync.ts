import { rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { recipeNames } from '../catalogue/recipes.ts'
import { sharedFileChanges } from '../catalogue/shared-files.ts'
import { recipesFolder } from '../support/paths.ts'
import { typedIn } from './command.ts'

export const help: string = `cookbook sync [FILE…]

Copies each FILE, a shared file that you have changed, to every recipe that has it. It also gives
each recipe the shared files that it has begun to import, and removes those that it no longer does.`

export function run(args: string[]): number {
  const { positionals } = parseArgs({ args, allowPositionals: true })
  const changes = sharedFileChanges(
    recipeNames().map((name) => join(recipesFolder(), name)),
    positionals.map((path) => resolve(typedIn(), path)),
  )
  for (const [path, text] of changes) {
    if (text === undefined) rmSync(path)
    else writeFileSync(path, text)
  }
  const removed = [...changes.values()].filter((text) => text === undefined).length
  console.log(`Copies written: ${changes.size - removed}. Removed: ${removed}.`)
  return 0
}
