import { z } from 'zod'
import { CookbookError } from '../core/text/errors.ts'
import { shown } from '../support/paths.ts'
import { frontMatterPattern } from '../transcript/fences.ts'
import { type ServiceName, services } from './services.ts'
import { parseYaml } from './yaml.ts'

/** In reading order. */
export const chapters = {
  basics: 'First steps',
  middleware: 'Middleware',
  paths: 'More about paths',
  bodies: 'Bodies and files',
  concurrency: 'Streams and concurrency',
  security: 'Security',
  storage: 'Databases and queues',
  production: 'Going to production',
} as const

export type Chapter = keyof typeof chapters

export const words = z.string().trim().min(1)

export const recipeSchema = z.strictObject({
  title: words,
  description: words,
  chapter: z.enum(Object.keys(chapters) as Chapter[]),
  order: z.number(),
  packages: z.array(words).default([]),
  node: z.literal([22, 24]).default(24),
  symptoms: z.array(words).default([]),
  messages: z.array(words).default([]),
  keywords: z.array(words).default([]),
  go: z.array(words).default([]),
  page: z.string().startsWith('/').optional(),
  ports: z.record(z.string().regex(/^[A-Z_]+_PORT$/), z.int().min(3001).max(9999)).default({}),
  services: z.array(z.enum(Object.keys(services) as ServiceName[])).default([]),
})

export type RecipeData = z.infer<typeof recipeSchema>

export function parseFrontMatter<Data>(page: string, schema: z.ZodType<Data>, file: string): Data {
  const [matter, yaml] = frontMatterPattern.exec(page) ?? []
  // The lines above it are kept as blank ones, so that a mistake gets its line in the page.
  const above = matter?.slice(0, matter.indexOf('---')).replace(/[^\n]/g, '')
  if (yaml !== undefined) return parseYaml(`${above}\n${yaml}`, schema, file)
  throw new CookbookError(
    `${shown(file)}:1: The page must start with front matter between --- lines.`,
  )
}
