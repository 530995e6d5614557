import type { Recipe } from '../../scripts/catalogue/recipes.ts'
import { messagesOf } from './messages.ts'

/** Each message in alphabetical order, with the sections that cure it. `path` is from the top of the site. */
export function errorIndex(recipes: Recipe[]): [text: string, { title: string; path: string }[]][] {
  const uses = recipes
    .flatMap((recipe) =>
      messagesOf(recipe).map(({ text, anchor }) => ({
        text,
        title: recipe.title,
        path: `recipes/${recipe.name}/${anchor && `#${anchor}`}`,
      })),
    )
    .sort((a, b) => a.text.localeCompare(b.text, 'en', { ignorePunctuation: true }))
  return [...Map.groupBy(uses, ({ text }) => text)]
}
