import type { APIRoute, GetStaticPaths } from 'astro'
import { type Piece, pieceIn } from '../../../scripts/catalogue/piece.ts'
import { loadRecipes, type Recipe } from '../../../scripts/catalogue/recipes.ts'
import { pieceFiles, registryItem } from '../../../scripts/eject/piece-files.ts'
import { tarball } from '../../../scripts/eject/tarball.ts'

// Long ago, since tar warns of a time that is ahead of the reader's clock.
const mtime = new Date('2020-01-01')

export const getStaticPaths: GetStaticPaths = () =>
  loadRecipes().flatMap((recipe) => {
    const piece = pieceIn(recipe.folder)
    return (piece ? ['tgz', 'json'] : []).map((format) => ({
      params: { name: recipe.name, format },
      props: { recipe, piece },
    }))
  })

export const GET: APIRoute<{ recipe: Recipe; piece: Piece }> = async ({ params, props }) => {
  const { recipe, piece } = props
  if (params.format === 'json') return Response.json(registryItem(recipe, piece))
  return new Response(await tarball(pieceFiles(recipe, piece), mtime))
}
