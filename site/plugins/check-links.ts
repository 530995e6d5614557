import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { AstroIntegration } from 'astro'
import { listFiles } from '../../scripts/catalogue/files.ts'

const origin = 'http://site.invalid'

/** Fails the build when a page links to a page, file or anchor that the site does not have. */
export function checkLinks(base: string): AstroIntegration {
  return {
    name: 'check-links',
    hooks: {
      'astro:build:done': ({ dir }) => {
        const broken = brokenLinks(fileURLToPath(dir), base)
        if (broken.length > 0) throw new Error(`Broken links:\n${broken.join('\n')}`)
      },
    },
  }
}

function brokenLinks(folder: string, base: string): string[] {
  const read = (path: string): string =>
    path.endsWith('.html') ? readFileSync(join(folder, path), 'utf8') : ''
  const files = new Map(listFiles(folder).map((path) => [base + path, read(path)]))

  const resolves = (href: string, from: string): boolean => {
    const url = new URL(href, origin + from)
    if (url.origin !== origin) return true
    const target = files.get(decodeURIComponent(url.pathname).replace(/\/$/, '/index.html'))
    const anchor = decodeURIComponent(url.hash.slice(1))
    return target !== undefined && (anchor === '' || target.includes(` id="${anchor}"`))
  }

  return [...files].flatMap(([page, html]) =>
    [...html.matchAll(/<(?:a|img|link|script)\s(?:[^<>]*?\s)?(?:href|src)="([^"]*)"/g)]
      .filter(([, href = '']) => !resolves(href, page))
      .map(([, href]) => `  ${page} links to ${href}`),
  )
}
