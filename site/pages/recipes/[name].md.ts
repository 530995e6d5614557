import type { APIRoute, GetStaticPaths } from 'astro'
import { sourceFiles } from '../../../scripts/catalogue/files.ts'
import { fencedFile, pageAsMarkdown } from '../../../scripts/catalogue/markdown.ts'
import { furtherHeading } from '../../../scripts/catalogue/outline.ts'
import { loadRecipe, recipeNames } from '../../../scripts/catalogue/recipes.ts'
import { confirming } from '../../../scripts/eject/confirming.ts'
import { asMarkdown, instructions, takeHeading } from '../../../scripts/eject/instructions.ts'
import { publicLink, urlOf } from '../../addresses/links.ts'

export const getStaticPaths: GetStaticPaths = () =>
  recipeNames().map((name) => ({ params: { name } }))

export const GET: APIRoute = ({ params }) => {
  const recipe = loadRecipe(params.name ?? '')
  const heading = `\n## ${takeHeading}\n`
  const page = `${pageAsMarkdown(recipe.pageFile, publicLink(''))}\n`
  const addresses = { link: publicLink, url: urlOf }
  const taking = asMarkdown(instructions(recipe, addresses))
  const ending = asMarkdown(confirming(recipe.name, addresses))
  const withHeading = page.includes(heading)
    ? page
    : page.replace(new RegExp(`(?=\\n## ${furtherHeading}\\n)|$`), heading)
  const parts = [
    `# ${recipe.title}`,
    recipe.description,
    withHeading
      .replace(new RegExp(`${heading}(.*?)(?=\\n## |$)`, 's'), (_, own: string) =>
        [heading, `${taking}\n${own}`, ...(ending ? [`${ending}\n`] : [])].join('\n'),
      )
      .trim(),
    '## All the files',
    ...sourceFiles(recipe).map((file) => fencedFile(recipe.folder, file)),
  ]
  return new Response(`${parts.join('\n\n')}\n`)
}
