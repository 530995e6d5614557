/** Packages that a released recipe used and the cookbook no longer has. Saved copies may import them. */
export const droppedPackages: Record<string, { range: string; successor: string }> = {
  'prom-client': { range: '^15.1.3', successor: '@prometheus-io/client' },
}

/** The way on, if the log is that of a server which could not import one of them. */
export function droppedPackageAdvice(log: string): string | undefined {
  // Node's wording, and the browser engine's.
  const [, name = ''] = /(?:Cannot find package '|The package ")([^'"]+)/.exec(log) ?? []
  if (!Object.hasOwn(droppedPackages, name)) return undefined
  return `Your copy imports "${name}", which the cookbook no longer has. Import the same names from "${droppedPackages[name]?.successor}".`
}
