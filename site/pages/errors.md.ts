import type { APIRoute } from 'astro'
import { loadRecipes } from '../../scripts/catalogue/recipes.ts'
import { guides } from '../addresses/guides.ts'
import { publicLink } from '../addresses/links.ts'
import { errorIndex } from '../search/error-index.ts'

export const GET: APIRoute = () => {
  const recipes = loadRecipes()
  const messages = errorIndex(recipes).map(([text, found]) => {
    const links = found.map(({ title, path }) => `[${title}](${publicLink(path)})`)
    return `- ${text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``}: ${links.join(', ')}`
  })
  const symptoms = recipes.flatMap(({ name, title, symptoms }) =>
    symptoms.map((symptom) => `- ${symptom}: [${title}](${publicLink(`recipes/${name}.md`)})`),
  )
  const parts = [
    `# ${guides.errors.title}`,
    '## Error messages',
    'Each is word for word, without the port, address or path that yours has.',
    messages.join('\n'),
    '## What is going wrong?',
    symptoms.join('\n'),
  ]
  return new Response(`${parts.join('\n\n')}\n`)
}
