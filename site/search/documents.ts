// What the search knows of the site. It is served as search.json.
import { loadRecipes } from '../../scripts/catalogue/recipes.ts'
import { loadExercises } from '../../scripts/workshop/exercises.ts'
import { loadTracks } from '../../scripts/workshop/tracks.ts'
import { guides } from '../addresses/guides.ts'
import { type Message, messagesOf } from './messages.ts'
import { type Section, sectionsOf } from './sections.ts'
import { termsIn } from './terms.ts'

export interface SearchSection extends Omit<Section, 'listings'> {
  /** From its code and transcripts. */
  lines: string[]
}

export interface SearchDocument {
  /** From the site's root. */
  path: string
  title: string
  description: string
  /** Other words for its subject. */
  keywords: string[]
  symptoms: string[]
  messages: Message[]
  /** If there are none, the build fills them in: see built-text.ts. */
  sections: SearchSection[]
  /** Exercises and guides come after the recipes that match as well. */
  weight: number
}

const bare = { keywords: [], symptoms: [], messages: [], sections: [] }

export function searchDocuments(): SearchDocument[] {
  const recipes = loadRecipes()
  const usual = usualTerms(recipes.map(({ pageFile }) => sectionsOf(pageFile)))
  return [
    ...recipes.map((recipe) => ({
      path: `recipes/${recipe.name}/`,
      title: recipe.title,
      description: recipe.description,
      keywords: [recipe.name, ...recipe.keywords],
      symptoms: [...recipe.symptoms, ...recipe.go, ...recipe.packages],
      messages: messagesOf(recipe),
      sections: searchSections(recipe.pageFile, usual),
      weight: 1,
    })),
    ...loadExercises().map(({ name, title, description, pageFile }) => ({
      ...bare,
      path: `recipes/${name}/exercise/`,
      title: `Exercise: ${title}`,
      description,
      sections: searchSections(pageFile, usual),
      weight: 0.3,
    })),
    ...loadTracks().flatMap(({ name, title, description }) => [
      {
        ...bare,
        path: `tracks/${name}/`,
        title,
        description,
        keywords: ['workshop', 'course', 'track', 'tutorial', 'schedule', 'exercises'],
        weight: 0.7,
      },
      {
        ...bare,
        path: `tracks/${name}/teaching/`,
        title: `${title}: teaching notes`,
        description: 'How to give this workshop, with its slides, notes and handout.',
        keywords: ['instructor', 'teacher', 'classroom'],
        weight: 0.3,
      },
    ]),
    ...Object.values(guides).map((guide) => ({ ...bare, ...guide, weight: 0.7 })),
  ]
}

/** Terms such as `const` and `localhost`, which are in the code of too many pages to pick one out. */
function usualTerms(pages: Section[][]): string[] {
  const uses = pages.flatMap((sections) => {
    const listings = sections.flatMap(({ listings }) => listings)
    return [...new Set(listings.flatMap(({ text }) => termsIn(text)))]
  })
  const byTerm = Map.groupBy(uses, (term) => term)
  return [...byTerm].filter(([, { length }]) => length > 8).map(([term]) => term)
}

/** To keep the download small, a line of code is kept only for a word that is new on its page. */
function searchSections(pageFile: string, usual: string[]): SearchSection[] {
  const sections = sectionsOf(pageFile)
  const prose = sections.flatMap(({ heading, paragraphs }) => [heading, ...paragraphs])
  const known = new Set([...usual, ...prose.flatMap(termsIn)])
  function addsTerm(line: string): boolean {
    const before = known.size
    for (const term of termsIn(line)) known.add(term)
    return known.size > before
  }
  return sections.map(({ listings, ...section }) => ({
    ...section,
    lines: listings
      .flatMap(({ text }) => text.split('\n').map((line) => line.trim()))
      .filter(addsTerm),
  }))
}
