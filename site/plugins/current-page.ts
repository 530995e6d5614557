import { defineRouteMiddleware, type StarlightRouteData } from '@astrojs/starlight/route-data'

function markCurrent(entries: StarlightRouteData['sidebar'], path: string): void {
  for (const entry of entries) {
    if (entry.type === 'group') markCurrent(entry.entries, path)
    else entry.isCurrent = entry.href === path
  }
}

/** Starlight marks one sidebar that all pages share, and the build writes many pages at once. */
export const onRequest = defineRouteMiddleware(({ locals, url }) =>
  markCurrent(locals.starlightRoute.sidebar, url.pathname),
)
