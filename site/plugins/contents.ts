import { defineRouteMiddleware } from '@astrojs/starlight/route-data'
import results from '../../bench/results.json'
import { subjectOf } from '../addresses/links.ts'

/** Adds the sections that PageBody.astro appends to a page's table of contents. */
export const onRequest = defineRouteMiddleware(({ locals }) => {
  const { id, toc } = locals.starlightRoute
  const { recipe, exercise } = subjectOf(id)
  const added = {
    ...(results.rows.some((row) => row.recipe === recipe?.name) && { speed: 'Speed' }),
    ...(recipe && { 'all-files': 'All the files' }),
    ...(exercise && { 'your-code': 'Your code', hints: 'Hints', solution: 'Solution' }),
  }
  for (const [slug, text] of Object.entries(added)) {
    toc?.items.push({ depth: 2, slug, text, children: [] })
  }
})
