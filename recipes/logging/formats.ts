import type { Outcome } from './observe.ts'

export interface Arrival {
  time: number
  id?: string | undefined
  address: string
  method: string
  url: string
  httpVersion: string
  referer?: string | undefined
  userAgent?: string | undefined
}

export const formats = { common, combined, json }
export type Format = keyof typeof formats

function common(request: Arrival, outcome: Outcome): string {
  return basics(request, outcome) + idField(request)
}

function combined(request: Arrival, outcome: Outcome): string {
  const more = `${quote(request.referer)} ${quote(request.userAgent)}`
  return `${basics(request, outcome)} ${more}${idField(request)}`
}

/** Last, where it is out of the way of tools that read the other fields. */
function idField({ id }: Arrival): string {
  return id ? ` requestId=${quote(id)}` : ''
}

function basics(request: Arrival, { status, bytes }: Outcome): string {
  const { address, time, method, url, httpVersion } = request
  const line = quote(`${method} ${url} HTTP/${httpVersion}`)
  const size = bytes || '-'
  // The second dash is the user name, which is often an API key.
  return `${address} - - [${apacheTime(time)}] ${line} ${status} ${size}`
}

/** Field by field, which takes a third less time than one JSON.stringify. */
function json(request: Arrival, outcome: Outcome): string {
  const fields =
    field('requestId', request.id) +
    field('address', request.address) +
    field('method', request.method) +
    field('url', request.url) +
    field('httpVersion', request.httpVersion) +
    field('referer', request.referer) +
    field('userAgent', request.userAgent)
  const { status, bytes, durationMs } = outcome
  const ms = Math.round(durationMs * 100) / 100
  const numbers = `"status":${status},"bytes":${bytes},"durationMs":${ms}`
  return `{"time":"${isoTime(request.time)}",${fields}${numbers}}`
}

function field(name: string, text?: string): string {
  if (text === undefined) return ''
  if (!/[^ -~]|["\\]/.test(text)) return `"${name}":"${text}",`
  // JSON allows these raw, but terminals obey some and U+0085 ends a line.
  const raw = /[\x7f-\x9f\u2028\u2029]/g
  const quoted = JSON.stringify(text).replace(raw, (c) => `\\u${hex(c, 4)}`)
  return `"${name}":${quoted},`
}

/** Escapes quotes, backslashes and all that is not printable ASCII. */
function quote(text?: string): string {
  return `"${(text || '-').replace(/[^ -~]|["\\]/g, (c) => `\\x${hex(c, 2)}`)}"`
}

function hex(character: string, digits: number): string {
  return character.charCodeAt(0).toString(16).padStart(digits, '0')
}

/** `03/Mar/2026:10:00:00 +0000` */
const apacheTime = oncePer(1000, (date) => {
  const [, day, month, year, clock] = date.toUTCString().split(' ')
  return `${day}/${month}/${year}:${clock} +0000`
})

/** `2026-03-03T10:00:00.000Z` */
const isoTime = oncePer(1, (date) => date.toISOString())

/** Spelling out a date is slow, so requests close in time share one. */
function oncePer(
  ms: number,
  spell: (date: Date) => string,
): (time: number) => string {
  let latest = { tick: Number.NaN, text: '' }
  return (time) => {
    const tick = Math.floor(time / ms)
    if (tick !== latest.tick) latest = { tick, text: spell(new Date(time)) }
    return latest.text
  }
}
