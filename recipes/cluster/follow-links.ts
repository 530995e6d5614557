import cluster from 'node:cluster'
import { existsSync, realpathSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'

/**
 * Starts each worker in the release that a link, such as `current`, points to
 * by then. A process is told only its real folder, which is the old release.
 */
export function followLinks(): void {
  const { cwd = process.cwd(), exec = process.argv[1] ?? '' } = cluster.settings
  // A shell records the link in PWD. Other launchers leave only these clues.
  const links = [
    ...upFrom(process.env.PWD ?? cwd),
    ...upFrom(dirname(exec)),
    ...upFrom(cwd).map((folder) => join(folder, 'current')),
  ]
    .filter((link) => existsSync(link))
    .map((link) => ({ link, real: realpathSync(link) }))
    .sort((a, b) => b.real.length - a.real.length) // The closest first.

  function throughLink(path: string): string {
    for (const { link, real } of links) {
      const isInside = `${path}${sep}`.startsWith(`${real}${sep}`)
      if (real !== link && isInside) return link + path.slice(real.length)
    }
    return path
  }
  cluster.setupPrimary({ cwd: throughLink(cwd), exec: throughLink(exec) })
}

/** A folder, and all those above it. */
function upFrom(folder: string): string[] {
  const parent = dirname(folder)
  return parent === folder ? [folder] : [folder, ...upFrom(parent)]
}
