// A section's heading often names a problem. On a slide no prose says whether the code has it or cures it.
import type { Part } from '../../scripts/catalogue/outline.ts'
import { readPage } from '../../scripts/transcript/parse.ts'

export type Role = 'mistake' | 'fix' | 'finished'

/** How a page brings in its own piece. */
export const introduction = /this\s+recipe's\s+`/i

/** The programs that a page improves on, worst first. Any other file is better than both. */
const drafts = ['naive.ts', 'short.ts']

/** For the slides of one section. What follows a draft and is better than it is the fix. */
export function rolesOf(
  pageFile: string,
  slides: { parts: Part[]; notes: string[] }[],
): (Role | undefined)[] {
  const files = slides.map(({ parts }) => parts.flatMap((part) => fileOf(pageFile, part) ?? []))
  const rankOf = (file: string): number =>
    drafts.includes(file) ? drafts.indexOf(file) : drafts.length
  // A table or a diagram has no file, and so an infinite rank.
  const ranks = files.map((shown) => Math.min(...shown.map(rankOf)))
  // A section may tell of the short version's fault without showing it.
  const told = slides[0]?.notes ?? []
  const isTold = /short\s+version/.test(told[0] ?? '') && introduction.test(told.join(' '))
  const before = isTold ? [rankOf('short.ts')] : []
  const isFix = ranks.map(
    (rank, index) => Number.isFinite(rank) && rank > Math.min(...before, ...ranks.slice(0, index)),
  )
  return ranks.map((rank, index) => {
    if (isFix[index]) return 'fix'
    if (rank === 0 || (rank < drafts.length && isFix.includes(true, index))) return 'mistake'
    return files[index]?.includes('server.ts') ? 'finished' : undefined
  })
}

function fileOf(pageFile: string, part: Part): string | undefined {
  if (part.kind === 'transcript') return readPage(pageFile).blocks[part.index]?.server
  return part.kind === 'source' ? part.file : undefined
}
