import { type Files, moveFiles } from '../catalogue/files.ts'
import { nodeRange, oldestNode } from '../catalogue/node-versions.ts'
import { packagesToInstall, typesFor, versionsOf } from '../catalogue/packages.ts'
import type { Recipe } from '../catalogue/recipes.ts'
import { serviceAdvice } from '../catalogue/services.ts'
import { readPage } from '../transcript/parse.ts'
import { asMarkdown } from './instructions.ts'
import { commandsOf, pastingAdvice } from './pasting.ts'
import { licence } from './piece-files.ts'

const compilerOptions = {
  target: 'esnext',
  module: 'nodenext',
  types: ['node'],
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  allowImportingTsExtensions: true,
  erasableSyntaxOnly: true,
  verbatimModuleSyntax: true,
}

/** A project of its own, made from the files that a recipe runs on. */
export function projectFiles(original: Recipe, files: Files): Files {
  const recipe = { ...original, packages: packagesToInstall(original, files) }
  // Pieces of other recipes move from beside the folder into it.
  const moved = moveFiles(files, (path) => path.replace(/^\.\.\//, ''))
  return new Map([...moved, ...projectExtras()])
    .set('package.json', json(manifest(recipe)))
    .set('README.md', readme(recipe))
}

/** The files that are the same in every project. */
export function projectExtras(): [path: string, text: string][] {
  return [
    ['tsconfig.json', json({ compilerOptions })],
    ['.gitignore', 'node_modules\n'],
    ['LICENSE', licence()],
  ]
}

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`
}

function manifest(recipe: Recipe): object {
  const { name, description, packages } = recipe
  return {
    name,
    description,
    private: true,
    type: 'module',
    engines: { node: nodeRange(recipe) },
    scripts: { start: 'node server.ts', check: 'tsc' },
    dependencies: versionsOf(packages),
    devDependencies: { ...typesFor(packages), ...versionsOf(['typescript']) },
  }
}

function readme(recipe: Recipe): string {
  const { title, description, packages, services, pageFile } = recipe
  const byServer = Map.groupBy(readPage(pageFile).blocks, (block) => block.server)
  const trials = [...byServer].flatMap(([server, blocks]) => [
    `## With \`node ${server}\` running`,
    ...blocks.flatMap((block) =>
      [pastingAdvice(block) ?? [], { commands: commandsOf(block) }].flat(),
    ),
  ])
  const parts = [
    `# ${title}`,
    `${description} From the Node HTTP Cookbook.`,
    `It needs Node ${oldestNode(recipe)} or later. It listens on loopback, at \`PORT\` or 3000.`,
    ...serviceAdvice(services),
    { commands: [...(packages.length > 0 ? ['npm install'] : []), 'node server.ts'] },
    'Try the commands below in a second terminal, in this folder.',
    ...trials,
  ]
  return `${asMarkdown(parts)}\n`
}
