// Guides and tracks are components, not Markdown, so their text is read from the built pages.
import { readFileSync, writeFileSync } from 'node:fs'
import type { AstroIntegration } from 'astro'
import { fromMarkdown } from 'mdast-util-from-markdown'
import { toString as textOf } from 'mdast-util-to-string'
import { guides } from '../addresses/guides.ts'
import type { SearchDocument, SearchSection } from './documents.ts'

/** These repeat what the recipes say, and would come up beside each of them. */
const indexes = [guides.errors.path, guides.go.path]

export function searchBuiltText(): AstroIntegration {
  return {
    name: 'search-built-text',
    hooks: {
      'astro:build:done': ({ dir }) => {
        const file = new URL('search.json', dir)
        const documents: SearchDocument[] = JSON.parse(readFileSync(file, 'utf8'))
        for (const document of documents) {
          if (document.sections.length > 0 || indexes.includes(document.path)) continue
          const html = readFileSync(new URL(`${document.path}index.html`, dir), 'utf8')
          document.sections = sectionsIn(html)
        }
        writeFileSync(file, JSON.stringify(documents))
      },
    },
  }
}

function sectionsIn(page: string): SearchSection[] {
  const [content = ''] = /class="sl-markdown-content".*?(?=<footer|<\/main)/s.exec(page) ?? []
  return content.split(/(?=<h2[^>]* id=)/).map((html) => {
    const [, anchor = '', heading = ''] = /^<h2[^>]* id="(.*?)".*?>(.*?)<\/h2>/s.exec(html) ?? []
    const textsOf = (pattern: RegExp): string[] => (html.match(pattern) ?? []).map(plain)
    return {
      heading: plain(heading),
      anchor,
      paragraphs: textsOf(/<(p|li|tr)\b.*?<\/\1>/gs),
      lines: textsOf(/<pre\b.*?<\/pre>/gs),
    }
  })
}

function plain(html: string): string {
  return html
    .replace(/<\/t[dh]>\s*<t[dh]\b/g, ' · $&')
    .replace(/<[^>]*>/g, '')
    .replace(/&#?\w+;/g, (entity) => textOf(fromMarkdown(entity)))
    .replace(/\s+/g, ' ')
    .trim()
}
