// How text becomes the terms that the search compares.
import { stemmer } from 'stemmer'

// Words that a question has whatever it is about. Every page here is about a Node server.
const common = new Set(
  `a about am an and any are as at be best by can could do does doing for from get getting has have
  how i if in into is it its js me my nodejs node not of on or proper properly should so that the
  there this to use using way what when where which why will with without you your`.split(/\s+/),
)

/** What differs from one reader to the next: stack frames, URLs, addresses and ports. */
const places =
  /\bat \S+ (\[as \S+\] )?\([^)]*\)|\bat \S+:\d+:\d+|\w+:\/\/[^\s'"]*|\b\d+(\.\d+){3}(:\d+)?|::[\d:]*|:\d+\b/g
/** So do these in a pasted error. In a few words, such as "close code 1009", they are the point. */
const pathsAndNumbers = /(?<![\w/])\/[\w./-]+|\b\d{4,}\b/g
const fewWords = 4

export function withoutParticulars(text: string): string {
  return text.replace(places, ' ').replace(pathsAndNumbers, ' ')
}

/** Whether a query was typed word by word, and not pasted. */
export function isShort(query: string): boolean {
  return query.trim().split(/\s+/).length <= fewWords
}

/** The part of a query to look for. */
export function soughtIn(query: string): string {
  const sought = isShort(query) ? query.replace(places, ' ') : withoutParticulars(query)
  return termsIn(sought).length > 0 ? sought : query
}

/** The start of a path counts as a word too, so that `/health` prefers the route to the noun. */
export function wordsIn(text: string): string[] {
  const paths = text.match(/(?<=^|[\s'"`(]|:\d{4})\/\p{L}+/gu) ?? []
  return [...paths, ...(text.match(/[\p{L}\d_]+/gu) ?? [])]
}

export function termsIn(text: string): string[] {
  return wordsIn(text).flatMap(termsOf)
}

/** `keepAliveTimeout` and `ERR_STREAM_DESTROYED` count both whole and by their parts. */
export function termsOf(word: string): string[] {
  const parts = word.split(/_|(?<=\p{Ll})(?=\p{Lu})/u)
  return [...new Set([word, ...parts])]
    .map((part) => part.toLowerCase())
    .filter((part) => part && !common.has(part))
    .map(stemmer)
}

/** The same for every way of quoting, spacing and wrapping a message. */
export function gist(text: string): string {
  return ` ${wordsIn(withoutParticulars(text)).join(' ').toLowerCase()} `
}
