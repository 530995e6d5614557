// Ranks pages by any of a query's words, since a pasted message has many that no page has.
import MiniSearch from 'minisearch'
import type { SearchDocument } from './documents.ts'
import { bestPassage } from './passage.ts'
import { gist, isShort, soughtIn, termsIn, termsOf, wordsIn } from './terms.ts'

export interface Result {
  title: string
  /** From the site's root, with the anchor of the best place on the page. */
  path: string
  heading: string
  excerpt: string
}

const boost = {
  title: 4,
  keywords: 4,
  messages: 2,
  symptoms: 2,
  headings: 1.5,
  prose: 1,
  code: 0.3,
}

export function createSearch(documents: SearchDocument[]): (query: string) => Result[] {
  const index = new MiniSearch({
    fields: Object.keys(boost),
    tokenize: wordsIn,
    processTerm: termsOf,
  })
  index.addAll(
    documents.map(({ title, description, keywords, symptoms, messages, sections }, id) => ({
      id,
      title,
      keywords: keywords.join(' '),
      messages: messages.map(({ text }) => text).join(' '),
      symptoms: [description, ...symptoms].join(' '),
      headings: sections.map(({ heading }) => heading).join(' '),
      prose: sections.flatMap(({ paragraphs }) => paragraphs).join(' '),
      code: sections.flatMap(({ lines }) => lines).join(' '),
    })),
  )

  return (query) => {
    const pasted = gist(query)
    const sought = soughtIn(query)
    const wanted = new Set(termsIn(sought)).size
    const matches = index.search(sought, {
      boost,
      // The last word may be half typed, and a long one mistyped.
      prefix: (term, place, all) => place === all.length - 1 && term.length > 2,
      fuzzy: (term) => term.length > 5 && 1,
      weights: { prefix: 0.3, fuzzy: 0.2 },
    })
    return matches
      .map(({ id, score, terms, queryTerms }) => {
        const document = documents[id] as SearchDocument
        const [message] = document.messages
          .filter(({ text }) => pasted.includes(gist(text)))
          // "Cannot GET /" is not in "I cannot get cookies".
          .filter(({ text }) => !text.endsWith('/') || query.includes('/'))
          .sort((a, b) => b.text.length - a.text.length)
        // MiniSearch multiplies by the number of words matched, which favours long pages.
        const relevance = (score / Math.sqrt(queryTerms.length)) * document.weight
        const hasAll = isShort(query) && queryTerms.length === wanted
        const bonus = (message ? 3 : 1) * (hasAll ? 3 : 1)
        return { document, terms, queryTerms, message, relevance: relevance * bonus }
      })
      .sort((a, b) => b.relevance - a.relevance)
      .slice(0, 8)
      .map(({ document, terms, queryTerms, message }) => {
        const { anchor, ...passage } = bestPassage(document, spellings(queryTerms, terms), message)
        return { title: document.title, path: document.path + (anchor && `#${anchor}`), ...passage }
      })
  }
}

/** For each word that was typed, the page's terms that stand for it: itself, if the page has it. */
function spellings(typed: string[], found: string[]): string[][] {
  const near = found.filter((term) => !typed.includes(term))
  return typed.map((term) => (found.includes(term) ? [term] : near))
}
