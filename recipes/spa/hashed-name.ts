/** Eight characters of base64, as Vite makes, or a longer run of hex. */
const CANDIDATE = /(?<=[./-])(?=([\w-]{8}|[\da-f]{9,})[./])/g
const WORD_OR_NUMBER = /[A-Z]?[a-z]+|[A-Z]+|\d+/g

/**
 * Whether a path has a bundler's hash in it. In doubt it says no, which costs
 * a 304. A wrong yes would leave browsers with an old file for a year.
 */
export function hasHash(path: string): boolean {
  return [...path.matchAll(CANDIDATE)].some(([, text = '']) => {
    // "settings", "SemiBold" and "1024x768" have few parts. A hash has many.
    const parts = text.match(WORD_OR_NUMBER)?.length ?? 0
    if (/^[\da-f]+$/.test(text)) return parts >= 3
    return /[A-Z]/.test(text) && parts >= 4
  })
}
