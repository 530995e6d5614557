import type { APIRoute } from 'astro'
import { byChapter, loadRecipes } from '../../scripts/catalogue/recipes.ts'
import { publicLink } from '../addresses/links.ts'

export const GET: APIRoute = () => {
  const chapters = byChapter(loadRecipes()).flatMap(({ title, recipes }) => [
    `## ${title}`,
    recipes
      .map(
        ({ name, title, description }) =>
          `- [${title}](${publicLink(`recipes/${name}.md`)}): ${description}`,
      )
      .join('\n'),
  ])
  const summary =
    '> HTTP-server recipes in TypeScript on plain node:http. Each link is one recipe as Markdown, with all of its code.'
  return new Response(`${['# Node HTTP Cookbook', summary, ...chapters].join('\n\n')}\n`)
}
