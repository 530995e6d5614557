import { HttpError } from './http-error.ts'

const MAX_LENGTH = 255

/** The name as the user knows it. It is a label, never a path on disk. */
export function readFileName(sent: string): string {
  // Browsers and curl escape a quote and line breaks, and nothing else.
  const path = sent.replace(/%22|%0D|%0A/g, decodeURIComponent)
  // A folder picker sends "photos/a.jpg", and some clients a whole path.
  const name = path.split(/[/\\]/).at(-1) ?? ''
  const problem = problemWith(name)
  if (problem) throw new HttpError(400, `The file name ${problem}`)
  return name
}

function problemWith(name: string): string | undefined {
  if (name.length > MAX_LENGTH) return `is over ${MAX_LENGTH} characters`
  // The decoder leaves U+FFFD in place of bytes that it could not read.
  if (name.includes('\uFFFD')) return 'is not valid UTF-8'
  if (/^\.{0,2}$/.test(name)) return 'is a path to a folder, not to a file'
  // A direction override can make "txt.exe" display as "exe.txt".
  if (/[\p{Cc}\u202A-\u202E]/u.test(name)) return 'has a control character'
  return undefined
}
