// What a handout needs so that paper stands alone, although it has only some sections of a page.
import type { Part, Section } from '../../scripts/catalogue/outline.ts'
import { readPage } from '../../scripts/transcript/parse.ts'

export interface Footnoted {
  sections: Section[]
  /** In the order of their numbers. Each is a path of the site, or a whole URL. */
  footnotes: string[]
}

const markdownLink = /\[[^\]]+\]\(([^)\s]+)\)/g
const letters = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '')

/** Numbers each link that leads out of `printed`, which has the handout's sections by their page's path. */
export function footnoted(
  path: string,
  own: Section[],
  printed: Map<string, Section[]>,
): Footnoted {
  const footnotes: string[] = []

  function numbered(link: string, url: string): string {
    const target = url.startsWith('#') ? path + url : url.replace(/^\//, '')
    const [page = '', hash = ''] = target.split('#')
    // A page's opening has no heading, so it stands for a link with no hash.
    if (printed.get(page)?.some(({ heading }) => letters(heading) === letters(hash))) return link
    if (!footnotes.includes(target)) footnotes.push(target)
    return `${link} \\[${footnotes.indexOf(target) + 1}\\]`
  }

  const mend = (part: Part): Part =>
    'markdown' in part ? { ...part, markdown: part.markdown.replace(markdownLink, numbered) } : part
  return {
    sections: own.map(({ heading, parts }) => ({ heading, parts: parts.map(mend) })),
    footnotes,
  }
}

/** Those of `files` that the sections name, in prose or in a terminal, and show no line of. */
export function namedButNotShown(pageFile: string, sections: Section[], files: string[]): string[] {
  const parts = sections.flatMap(({ parts }) => parts)
  const texts = parts.flatMap((part) => {
    if ('markdown' in part) return part.markdown
    const block = part.kind === 'transcript' ? readPage(pageFile).blocks[part.index] : undefined
    return block ? [block.server, ...block.steps.map(({ command }) => command)] : []
  })
  const named = new Set(texts.join(' ').match(/[\w./-]+\.\w+/g))
  const isShown = (file: string): boolean =>
    parts.some((part) => part.kind === 'source' && part.file === file)
  return files.filter((file) => named.has(file) && !isShown(file))
}
