import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { chapters } from '../catalogue/front-matter.ts'
import { loadRecipes } from '../catalogue/recipes.ts'
import { CookbookError, unknownName } from '../core/text/errors.ts'
import { createFolder } from '../support/create-folder.ts'
import { packageRoot, recipesFolder, shown } from '../support/paths.ts'
import { commandLine, readText } from '../support/text.ts'

export const help: string = `cookbook new NAME [--chapter CHAPTER]

Makes recipes/NAME/ with a small server and a page that already verifies.

  --chapter CHAPTER  ${Object.keys(chapters).join(', ')} (default basics)`

export function run(args: string[]): number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { chapter: { type: 'string', default: 'basics' } },
  })
  const [name = ''] = positionals
  if (positionals.length !== 1 || !/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(name)) {
    throw new CookbookError('Give one name in lower-case words and hyphens, such as "etag-cache".')
  }
  const { chapter } = values
  if (!Object.hasOwn(chapters, chapter))
    throw unknownName('chapter', chapter, Object.keys(chapters))
  const others = loadRecipes().filter((recipe) => recipe.chapter === chapter)

  const template = (file: string): string => readText(join(packageRoot, 'scripts/scaffold', file))
  const page = template('index.mdx')
    .replace('%TITLE%', name.charAt(0).toUpperCase() + name.slice(1).replaceAll('-', ' '))
    .replace('%CHAPTER%', chapter)
    .replace('%ORDER%', String((others.at(-1)?.order ?? 0) + 10))
  const folder = join(recipesFolder(), name)
  createFolder(
    folder,
    new Map(Object.entries({ 'index.mdx': page, 'server.ts': template('server.ts') })),
  )

  console.log(`Made ${shown(folder)} with index.mdx and server.ts.

  See it as you write:  ${commandLine('dev')}
  Fill in the output:   ${commandLine('verify', `${name} --update`)}`)
  return 0
}
