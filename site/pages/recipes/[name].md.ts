import type { APIRoute, GetStaticPaths } from 'astro'
import { sourceFiles } from '../../../scripts/catalogue/files.ts'
import { fencedFile, pageAsMarkdown } from '../../../scripts/catalogue/markdown.ts'
import { furtherHeading } from '../../../scripts/catalogue/outline.ts'
import { loadRecipe, recipeNames } from '../../../scripts/catalogue/recipes.ts'
import { asMarkdown, instructions, takeHeading } from '../../../scripts/eject/instructions.ts'
import { publicLink, urlOf } from '../../addresses/links.ts'

export const getStaticPaths: GetStaticPaths = () =>
  recipeNames().map((name) => ({ params: { name } }))

export const GET: APIRoute = ({ params }) => {
  const recipe = loadRecipe(params.name ?? '')
  const heading = `\n## ${takeHeading}\n`
  const page = `${pageAsMarkdown(recipe.pageFile, publicLink(''))}\n`
  const taking = asMarkdown(instructions(recipe, { link: publicLink, url: urlOf }))
  const withHeading = page.includes(heading)
    ? page
    : page.replace(new RegExp(`(?=\\n## ${furtherHeading}\\n)|$`), heading)
  const parts = [
    `# ${recipe.title}`,
    recipe.description,
    withHeading.replace(heading, () => `${heading}\n${taking}\n`).trim(),
    '## All the files',
    ...sourceFiles(recipe).map((file) => fencedFile(recipe.folder, file)),
  ]
  return new Response(`${parts.join('\n\n')}\n`)
}
