import type { Bytes } from '../../../system/bytes.ts'
import type { Task } from '../../../system/task.ts'
import type { FormPart, Operation } from '../arguments/settings.ts'
import { CurlError } from '../errors.ts'
import { openFile, refuseFolder } from '../files.ts'
import { Body, fileSegment, type Segment } from './body.ts'
import { findHeader, headerValue } from './request.ts'

const types = new Map(
  Object.entries({
    gif: 'image/gif',
    jpg: 'image/jpeg',
    jpeg: 'image/jpeg',
    png: 'image/png',
    svg: 'image/svg+xml',
    txt: 'text/plain',
    htm: 'text/html',
    html: 'text/html',
    pdf: 'application/pdf',
    xml: 'application/xml',
  }),
)

export function formBody(task: Task, { form, headers }: Operation): Body {
  const chosen = headerValue(headers, 'Content-Type') ?? 'multipart/form-data'
  const [type, segments] = multipart(task, form, chosen)
  return new Body(task, segments, type)
}

/** Returns the type with its boundary, and the content. */
function multipart(task: Task, parts: FormPart[], type: Bytes): [Bytes, Segment[]] {
  const digits = Array.from({ length: 16 }, () => Math.floor(Math.random() * 16).toString(16))
  const boundary = '-'.repeat(24) + digits.join('')
  const isForm = /^multipart\/form-data($|[\s;])/i.test(type)
  const segments = parts.flatMap((part) => [
    `--${boundary}\r\n`,
    ...encodePart(task, part, isForm),
    '\r\n',
  ])
  return [`${type}; boundary=${boundary}`, [...segments, `--${boundary}--\r\n`]]
}

function encodePart(task: Task, part: FormPart, isForm: boolean): Segment[] {
  const { name, filename, headers, file, parts, text = '' } = part
  let type = part.type ?? headerValue(headers, 'Content-Type') ?? guessType(part)
  let content: Segment[] = [part.isStdin ? { content: text, size: text.length } : text]
  if (parts) [type, content] = multipart(task, parts, 'multipart/mixed')
  else if (file !== undefined) {
    refuseFolder(task, file)
    const channel = openFile(task, file)
    if (!channel) throw new CurlError(26)
    content = [fileSegment(channel)]
  }
  const lines = headers.filter((line) => !/^content-type:/i.test(line))
  if (type !== undefined) lines.unshift(`Content-Type: ${type}`)
  const names = parameter('name', name) + parameter('filename', filename)
  if ((isForm || names) && !findHeader(headers, 'Content-Disposition')) {
    lines.unshift(`Content-Disposition: ${isForm ? 'form-data' : 'attachment'}${names}`)
  }
  return [[...lines, ''].map((line) => `${line}\r\n`).join(''), ...content]
}

function guessType({ filename, file }: FormPart): Bytes | undefined {
  const typeOf = (name = ''): Bytes | undefined =>
    types.get(/\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? '')
  const type = typeOf(filename) ?? typeOf(file)
  if (filename === undefined) return type === 'text/plain' ? undefined : type
  return type ?? (file === undefined ? undefined : 'application/octet-stream')
}

function parameter(key: string, value: Bytes | undefined): Bytes {
  return value === undefined ? '' : `; ${key}="${value.replace(/["\r\n]/g, encodeURIComponent)}"`
}
