import type { APIRoute } from 'astro'
import { loadRecipes } from '../../../scripts/catalogue/recipes.ts'
import { kitFiles } from '../../../scripts/eject/kit.ts'
import { tarball } from '../../../scripts/eject/tarball.ts'

// No file is older, so tar's --keep-newer-files keeps every one that the reader has.
const mtime = new Date(0)

export const GET: APIRoute = async () => new Response(await tarball(kitFiles(loadRecipes()), mtime))
