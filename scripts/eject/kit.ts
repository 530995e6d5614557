// The kit: every piece under one folder, with each shared file once.
import { existsSync } from 'node:fs'
import { basename, join, posix } from 'node:path'
import { z } from 'zod'
import { type Files, moveFiles } from '../catalogue/files.ts'
import { oldestNode } from '../catalogue/node-versions.ts'
import { isShared, pieceIn } from '../catalogue/piece.ts'
import type { Recipe } from '../catalogue/recipes.ts'
import { serviceAdvice } from '../catalogue/services.ts'
import { parseYaml } from '../catalogue/yaml.ts'
import { withImports } from '../core/files/imports.ts'
import {
  type Kit,
  kitFolder,
  kitLicence,
  type Needs,
  sharedFolder,
  type Wiring,
} from '../core/kit/kit-choice.ts'
import { CookbookError } from '../core/text/errors.ts'
import { shown } from '../support/paths.ts'
import { readText } from '../support/text.ts'
import { licence, packagesToInstall } from './piece-files.ts'

const lines = z.string().trim().optional()
const wiringSchema: z.ZodType<Wiring> = z.strictObject({
  imports: z
    .string()
    .regex(
      /^(import { .+ } from '.+'\n?)*$/,
      "write each as import { a, b } from 'c', on one line",
    ),
  before: lines,
  router: lines,
  routes: lines,
  layers: z.record(z.string().regex(/^\d+$/), z.string().trim()).optional(),
  secureServer: lines,
  after: lines,
  fills: z.record(z.string(), z.string()).optional(),
})

const base: Wiring = {
  imports: `import { type AddressInfo } from 'node:net'
import { type Listener } from './${sharedFolder}/listener.ts'`,
}

/** The files of a recipe's piece, by their paths in the kit. */
function placed({ folder }: Recipe): Files {
  const files: Files = pieceIn(folder)?.files ?? new Map()
  return moveFiles(files, (path) =>
    isShared(String(files.get(path)))
      ? `${sharedFolder}/${basename(path)}`
      : `${kitFolder}/${path}`,
  )
}

/** Without the shared files, of which the piece may have some only for its `usage.ts`. */
function ownPaths(recipe: Recipe): string[] {
  return [...placed(recipe).keys()].filter((path) => !path.startsWith(sharedFolder))
}

export function kitFiles(recipes: Recipe[]): Files {
  const all = recipes.flatMap((recipe) => [...placed(recipe)])
  return new Map(all.sort(([a], [b]) => a.localeCompare(b))).set(kitLicence, licence())
}

/** What the page that assembles a server must know of each piece. */
export function describeKit(recipes: Recipe[]): Kit {
  const kit = kitFiles(recipes)

  const node = oldestNode({ node: 22 })

  function needsOf(wiring: Wiring, own: Iterable<string> = []): Needs {
    const files = withImports(new Map(kit).set('server.ts', wiring.imports), ['server.ts', ...own])
    // A piece's own folder is taken whole, and shared files one by one.
    const paths = [...files.keys()]
      .slice(1)
      .map((path) => path.split('/', path.startsWith(sharedFolder) ? 3 : 2).join('/'))
    return { paths: [...new Set(paths)], ...packagesToInstall(files), node, wiring }
  }

  const pieces = recipes
    .filter(({ folder }) => pieceIn(folder))
    .map((recipe) => ({
      name: recipe.name,
      ...needsOf(readWiring(recipe, kit), ownPaths(recipe)),
      node: oldestNode(recipe),
      advice: serviceAdvice(recipe.services).map((text) => text.replaceAll('`', '')),
    }))
  return { pieces, base: needsOf(base, [kitLicence]) }
}

/** A recipe's `kit.yaml`, with its imports as they are from beside the kit's folder. */
function readWiring({ name, folder }: Recipe, kit: Files): Wiring {
  const file = join(folder, 'kit.yaml')
  if (!existsSync(file)) return { imports: '', before: `// To wire in ${name}, follow its page.` }
  const wiring = parseYaml(readText(file), wiringSchema, file)
  const imports = wiring.imports.replace(/(?<=from ')\.[^']+/g, (specifier) => {
    const places = [`${kitFolder}/${name}`, sharedFolder].map((at) => posix.join(at, specifier))
    const path = places.find((place) => kit.has(place))
    if (!path) throw new CookbookError(`${shown(file)} imports ${specifier}, which is in no piece.`)
    return `./${path}`
  })
  return { ...wiring, imports }
}
