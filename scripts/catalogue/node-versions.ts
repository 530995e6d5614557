import type { RecipeData } from './front-matter.ts'

/** For each line of Node that a recipe may name, the release that `npm run sweep` runs it on. */
export const testedNode: Record<RecipeData['node'], string> = { 22: '22.24.0', 24: '24.20.0' }

/** As prose names it. */
export function oldestNode({ node }: Pick<RecipeData, 'node'>): string {
  return testedNode[node].replace(/\.0$/, '')
}

/** As `engines` names it. 25 and the first releases of 26 lack fixes that 24.20 has. */
export function nodeRange({ node }: Pick<RecipeData, 'node'>): string {
  const lines = Object.entries(testedNode).filter(([line]) => Number(line) >= node)
  return [...lines.map(([, version]) => `^${version}`), '>=26.7.0'].join(' || ')
}
