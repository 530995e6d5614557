import { defineCollection } from 'astro:content'
import { pathToFileURL } from 'node:url'
import { docsSchema, i18nSchema } from '@astrojs/starlight/schema'
import { glob } from 'astro/loaders'
import { recipesFolder } from '../scripts/support/paths.ts'

// Starlight asks for it again for each of some 700 pages, and zod is slow to build one.
let pageSchema: ReturnType<ReturnType<typeof docsSchema>> | undefined

// The catalogue checks the recipes' own front matter, for the site and the commands alike.
export const collections = {
  docs: defineCollection({
    loader: glob({
      base: pathToFileURL(`${recipesFolder()}/`),
      pattern: ['*/index.mdx', '*/exercise/index.mdx'],
      generateId: ({ entry }) => `recipes/${entry.replace('/index.mdx', '')}`,
    }),
    schema: (context) => (pageSchema ??= docsSchema()(context)),
  }),
  i18n: defineCollection({
    loader: () => [{ id: 'en' }],
    schema: i18nSchema(),
  }),
}
