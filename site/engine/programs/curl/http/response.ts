// What the status line and the headers of a response mean to curl.
import type { Bytes } from '../../../system/bytes.ts'
import { Unavailable } from '../../../system/errors.ts'
import { nowInSeconds, parseDate } from '../dates.ts'
import { CurlError } from '../errors.ts'
import { Dechunker } from './chunked.ts'
import { decoderFor } from './decoders.ts'
import type { Request } from './request.ts'
import { parseSetCookie } from './set-cookie.ts'
import type { Response, Transfer } from './transfer.ts'

interface Reading {
  transfer: Transfer
  request: Request
  response: Response
}

export function readStatusLine({ transfer, response }: Reading, line: Bytes): void {
  const [, version, code] = /^HTTP\/(\d\.\d|[23](?= )) +(\d+)/.exec(line) ?? []
  // curl takes any other line that starts with HTTP/ for a 200 in HTTP/1.0.
  const isVague = !/^HTTP\/\s*[\d+-]|^HTTP\/\s*$/.test(line)
  if (code && version?.includes('.') && (code.length > 3 || Number(code) < 100)) {
    throw new CurlError(1, 'Unsupported response code in HTTP response')
  }
  if (!version && !isVague) throw new CurlError(1, 'Unsupported HTTP version in response')
  if (version && /^(2|3|2\.0)$/.test(version)) throw new Unavailable('HTTP/2')
  if (version && !/^1\.[01]/.test(version)) {
    throw new CurlError(1, `Unsupported HTTP version (${version}) in response`)
  }
  transfer.facts.status = response.status = Number(code ?? 200)
  transfer.facts.version = version ?? '1.0'
  if (version !== '1.1') {
    transfer.session.printer.info('HTTP 1.0, assume close after body')
    transfer.metOldHttp = response.closes = true
  }
  if (response.status === 204 || response.status === 304) response.size = 0
}

type Handler = (reading: Reading, value: Bytes) => void

const alwaysRead: Record<string, Handler> = {
  'content-type'({ transfer }, value) {
    if (value) transfer.facts.contentType = value
  },
  connection({ transfer, response }, value) {
    if (transfer.facts.version === '1.0' && /keep-alive/i.test(value)) {
      transfer.session.printer.info('HTTP/1.0 connection set to keep alive')
      response.closes = false
    } else if (/close/i.test(value)) response.closes = true
  },
  'retry-after'({ transfer }, value) {
    const now = nowInSeconds()
    const seconds = Number(/^\+?\d+/.exec(value)?.[0])
    transfer.facts.retryAfter = seconds || (parseDate(value) ?? now) - now
  },
  'set-cookie'({ transfer, request }, value) {
    const { cookies, printer } = transfer.session
    if (!transfer.usesJar || transfer.cookiesSet >= 50) return
    const cookie = parseSetCookie(value, printer, request.site)
    if (!cookie) return
    transfer.cookiesSet++
    cookies.add(cookie)
  },
  'www-authenticate'({ transfer, request, response }, value) {
    if (response.status !== 401) return
    for (const [, scheme] of value.matchAll(/(?:^|,\s*)(basic|bearer)(?=$|[\s,])/gi)) {
      if (scheme?.toLowerCase() !== request.authScheme?.toLowerCase()) continue
      transfer.session.printer.info('Authentication problem. Ignoring this.')
    }
  },
  location({ response }, value) {
    if (value && response.status >= 300 && response.status < 400) response.location ??= value
  },
}

/** These mean nothing in a response that cannot have a body. */
const readWithBody: Record<string, Handler> = {
  'content-length'({ transfer, response }, value) {
    if (transfer.operation.ignoreLength) return
    const size = Number(/^\+?\d+/.exec(value)?.[0])
    if (Number.isNaN(size)) throw new CurlError(8, 'Invalid Content-Length: value')
    if (size < 2 ** 63) response.size = size
    else if (transfer.operation.maxFileSize) throw new CurlError(63, 'Maximum file size exceeded')
    else {
      transfer.session.printer.info('Overflow Content-Length: value')
      response.closes = true
    }
  },
  'transfer-encoding'({ response }, value) {
    for (const coding of codingsIn(value)) {
      if (coding === 'chunked') response.dechunker = new Dechunker()
      else addDecoder(response, coding)
    }
    response.hasTransferCoding = true
    if (!response.dechunker) response.closes = true
  },
  'content-encoding'({ transfer, response }, value) {
    if (!transfer.operation.compressed) return
    for (const coding of codingsIn(value)) addDecoder(response, coding)
  },
  'content-range'({ transfer, response }, value) {
    const start = /\d+|\*/.exec(value)?.[0] ?? '*'
    if (start === '*') transfer.resumeFrom = 0
    else if (Number(start) === transfer.resumeFrom) response.resumes = true
  },
  'last-modified'({ transfer }, value) {
    const { condition, remoteTime } = transfer.operation
    if (condition || remoteTime) transfer.facts.modifiedAt = parseDate(value)
  },
}

export function readHeader(reading: Reading, line: Bytes): void {
  const [name, value] = splitHeader(line)
  const { status } = reading.response
  const isBodiless = status < 200 || status === 204 || status === 304
  for (const handlers of isBodiless ? [alwaysRead] : [alwaysRead, readWithBody]) {
    if (Object.hasOwn(handlers, name)) handlers[name]?.(reading, value)
  }
}

/** The name comes in lower case. */
export function splitHeader(line: Bytes): [name: Bytes, value: Bytes] {
  const colon = line.indexOf(':')
  const value = /[^\t-\r ](.*[^\t-\r ])?/s.exec(line.slice(colon + 1))?.[0] ?? ''
  return [line.slice(0, colon).replace(/[A-Z]+/g, (upper) => upper.toLowerCase()), value]
}

function codingsIn(value: Bytes): Bytes[] {
  return value
    .toLowerCase()
    .split(',')
    .map((coding) => coding.trim())
    .filter(Boolean)
}

function addDecoder({ decoders }: Response, coding: Bytes): void {
  if (decoders.unshift(decoderFor(coding)) > 5) {
    throw new CurlError(61, 'Reject response due to more than 5 content encodings')
  }
}
