/** Whether a file is of a kind that a page lists and a reader can edit. */
export function isSource(path: string): boolean {
  return /\.(ts|m?js|html|eta|css|json|sql|txt|conf)$/.test(path)
}
