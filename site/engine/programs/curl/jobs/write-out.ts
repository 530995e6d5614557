// The format of -w.
import type { Bytes } from '../../../system/bytes.ts'
import { libraryVersion } from '../arguments/about.ts'
import type { Transfer } from '../http/transfer.ts'
import type { Printer } from '../printer.ts'
import type { Output } from './output.ts'

export interface Report {
  job: { number: number; url: Bytes; isPrepared: boolean; transfer: Transfer; output: Output }
  code: number
  message: Bytes | undefined
}

/** Undefined prints as nothing, and as null in JSON. */
type Value = Bytes | number | { seconds: string } | undefined

const escapes: Record<string, Bytes> = { '\\n': '\n', '\\r': '\r', '\\t': '\t', '%%': '%' }

export async function writeOut(printer: Printer, report: Report): Promise<void> {
  const { operation, facts } = report.job.transfer
  if (!operation.writeOut) return
  const { headers } = facts
  const values = variablesOf(report)
  const tokens = operation.writeOut.matchAll(/%(header)?\{([^}]*)\}|[%\\].|[^%\\]+|./gs)
  let toStderr = false
  // Not awaited one by one, or a parallel transfer could print in the middle.
  const writes: Promise<boolean>[] = []
  for (const [token, isHeader, given] of tokens) {
    const name = given?.toLowerCase()
    let text = ''
    if (name === undefined) text = escapes[token.length === 2 ? token : ''] ?? token
    else if (isHeader) text = headers.find(([key]) => key === name)?.[1] ?? ''
    else if (name === 'stdout' || name === 'stderr') toStderr = name === 'stderr'
    else if (name === 'onerror') {
      if (report.code === 0) break
    } else if (name === 'json') text = valuesAsJson(values)
    else if (name === 'header_json') text = headersAsJson(headers)
    else if (Object.hasOwn(values, name)) {
      const width = /^(http_code|response_code|http_connect)$/.test(name) ? 3 : 0
      text = show(values[name]).padStart(width, '0')
    } else printer.stderr(`curl: unknown --write-out variable: '${given}'\n`)
    if (toStderr) printer.stderr(text)
    else writes.push(printer.stdout.write(text))
  }
  await Promise.all(writes)
}

/** In the order of `%{json}`. */
function variablesOf({ job, code, message }: Report): Record<string, Value> {
  const { transfer, output } = job
  const { facts } = transfer
  const { times, local, remote } = facts
  const time = (ms = 0): Value => ({ seconds: (ms / 1000).toFixed(6) })
  const speed = (bytes: number): number => Math.floor((bytes * 1000) / (times.total || 1))
  return {
    certs: '',
    content_type: facts.contentType,
    errormsg: message,
    exitcode: code,
    filename_effective: output.name,
    ftp_entry_path: undefined,
    http_code: facts.status,
    http_connect: 0,
    http_version: facts.version?.replace('.0', '') ?? '0',
    local_ip: local?.address ?? '',
    local_port: local?.port ?? 0,
    method: job.isPrepared ? transfer.method : 'GET',
    num_certs: 0,
    num_connects: facts.connects,
    num_headers: output.headerCount,
    num_redirects: facts.redirects,
    proxy_ssl_verify_result: 0,
    redirect_url: facts.redirectUrl,
    referer: job.isPrepared ? transfer.referer : undefined,
    remote_ip: remote?.address ?? '',
    remote_port: remote?.port ?? 0,
    response_code: facts.status,
    scheme: remote && 'HTTP',
    size_download: facts.downloaded,
    size_header: facts.headerBytes,
    size_request: facts.requestBytes,
    size_upload: facts.uploaded,
    speed_download: speed(facts.downloaded),
    speed_upload: speed(facts.uploaded),
    ssl_verify_result: 0,
    time_appconnect: time(),
    time_connect: time(times.connected),
    time_namelookup: time(times.lookedUp),
    time_pretransfer: time(times.sent),
    time_redirect: time(times.redirected),
    time_starttransfer: time(times.answered),
    time_total: time(times.total),
    url: job.url,
    url_effective: facts.effectiveUrl,
    urlnum: job.number,
  }
}

function show(value: Value): Bytes {
  return typeof value === 'object' ? value.seconds : `${value ?? ''}`
}

function valuesAsJson(values: Record<string, Value>): Bytes {
  const members = Object.entries<Value>({ ...values, curl_version: libraryVersion }).map(
    ([name, value]) =>
      `"${name}":${typeof value === 'string' ? quote(value) : show(value) || null}`,
  )
  return `{${members}}`
}

/** This version of curl goes on from a header's last repeat, and so loses those in between. */
function headersAsJson(headers: [Bytes, Bytes][]): Bytes {
  const members: Bytes[] = []
  for (let index = 0; index < headers.length; index++) {
    const [name = ''] = headers[index] ?? []
    const repeats = headers.filter(([other]) => other === name)
    const isFirst = repeats[0] === headers[index]
    members.push(`${quote(name)}:${isFirst ? `[${repeats.map(([, value]) => quote(value))}` : ''}]`)
    if (isFirst) index = headers.findLastIndex(([other]) => other === name)
  }
  return `{${members.join(',\n')}\n}`
}

/** This version of curl leaves the backslash out of `\u`, and takes high bytes as negative. */
function quote(text: Bytes): Bytes {
  const escaped = text.replace(/[^ -\x7f]|["\\]/g, (byte) => {
    const code = byte.charCodeAt(0)
    if (code > 127) return `uffffff${code.toString(16)}`
    return JSON.stringify(byte).slice(1, -1).replace('\\u', 'u')
  })
  return `"${escaped}"`
}
