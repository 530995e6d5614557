// Which place on a page answers a query. A result's heading, excerpt and link all come from here.
import type { SearchDocument, SearchSection } from './documents.ts'
import type { Message } from './messages.ts'
import { termsIn } from './terms.ts'

export interface Passage {
  /** Both are empty for the top of the page. */
  heading: string
  anchor: string
  excerpt: string
}

/** A word of the query, as the terms that count as it. */
type Word = string[]

const excerptLength = 220
/** Stemming is slow, and each key that is pressed asks about the same texts. */
const termsByText = new Map<string, Set<string>>()

export function bestPassage(document: SearchDocument, words: Word[], message?: Message): Passage {
  const { title, description, keywords, messages, sections } = document
  const explaining = sections.find(({ anchor }) => anchor === message?.anchor)
  if (message && explaining) {
    const quote = explaining.paragraphs.find((prose) => prose.includes(message.text))
    return passage(
      explaining,
      quote ?? message.text,
      termsIn(message.text).map((term) => [term]),
    )
  }

  // Every section is about the page's subject, so only the other words can choose between them.
  const top = { heading: '', anchor: '', excerpt: description }
  const subject = `${title} ${document.path.split('/')[1]}`
  const others = words.filter((word) => hits(subject, [word]) === 0)
  const [best] = sections
    .map((section) => rate(section, others, messages))
    .sort((a, b) => b.found - a.found || b.named - a.named || b.mentions - a.mentions)
  if (!best || best.found === 0) return top

  // A word that sums the page up is not answered by a section that mentions it in passing.
  const isAbout = best.named === others.length
  const summary = Math.max(
    hits(description, others),
    ...(best.mentions > 1 ? [] : keywords.map((keyword) => hits(keyword, others))),
  )
  return isAbout || best.found > summary ? passage(best.section, best.text, others) : top
}

interface Rating {
  section: SearchSection
  /** Its paragraph or line with most of the words. */
  text: string
  /** How many of the words that has, together with the heading. */
  found: number
  /** How many of them the heading has, or a message that the section explains. */
  named: number
  /** How many of its paragraphs have any. */
  mentions: number
}

function rate(section: SearchSection, words: Word[], messages: Message[]): Rating {
  const { heading, anchor, paragraphs, lines } = section
  const explained = messages.filter((message) => message.anchor === anchor).map(({ text }) => text)
  const foundWith = (text: string): number => hits(`${heading} ${text}`, words)
  const [text = ''] = [...paragraphs, ...explained, ...lines].sort(
    (a, b) => foundWith(b) - foundWith(a),
  )
  const isError = explained.some((message) => hits(message, words) === words.length)
  // That section repeats the page's terms for another audience, so it never wins a tie.
  const ownProse = heading === 'Coming from Go' ? [] : paragraphs
  return {
    section,
    text,
    found: foundWith(text),
    named: isError ? words.length : hits(heading, words),
    mentions: ownProse.filter((prose) => hits(prose, words) > 0).length,
  }
}

function hits(text: string, words: Word[]): number {
  const terms = termsByText.get(text) ?? new Set(termsIn(text))
  termsByText.set(text, terms)
  return words.filter((word) => word.some((term) => terms.has(term))).length
}

/** A long text is shown from the sentence with most of the words. */
function passage({ heading, anchor }: SearchSection, text: string, words: Word[]): Passage {
  const sentences = text.length > excerptLength ? text.split(/(?<=[.?]) /) : [text]
  const counts = sentences.map((sentence) => hits(sentence, words))
  const rest = sentences.slice(counts.indexOf(Math.max(...counts))).join(' ')
  const excerpt =
    rest.length > excerptLength ? `${rest.slice(0, rest.lastIndexOf(' ', excerptLength))} …` : rest
  return { heading, anchor, excerpt }
}
