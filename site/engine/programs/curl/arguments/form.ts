// Reads the value of -F: `name=text`, `name=@file` or `name=<file`, then `;type=` and the like.
import type { Bytes } from '../../../system/bytes.ts'
import { Unavailable } from '../../../system/errors.ts'
import { UsageError } from '../errors.ts'
import { type Context, type Option, type Reading, reading } from './option.ts'
import { chooseKind, type FormPart } from './settings.ts'

export function formField(literal: boolean): Option {
  return reading(function* (context, field): Reading {
    const { operation, printer } = context
    const [, name, value] = /^([^=]*)=(.*)/s.exec(field) ?? []
    if (value === undefined) {
      printer.warn('Illegally formatted input field!\n')
      throw new UsageError()
    }
    if (!literal && (value.startsWith('(') || field === '=)')) {
      throw new Unavailable("Nesting parts with curl's -F")
    }
    const part = literal ? { text: value, headers: [] } : yield* parseValue(context, value)
    operation.form.push({ ...part, name: name || undefined })
    if (!chooseKind(operation, 'form', printer)) throw new UsageError()
  })
}

function* parseValue({ operation, printer }: Context, value: Bytes): Reading<FormPart> {
  const source = /^[@<]/.exec(value)?.[0]
  // Only `@` takes a list.
  const unquoted = source === '@' ? /^[^;,]*/ : /^[^;]*/
  let rest = value.slice(source?.length)

  function take(pattern: RegExp): Bytes | undefined {
    const found = pattern.exec(rest)?.[0]
    rest = rest.slice(found?.length)
    return found
  }

  function takeBare(): Bytes {
    return (take(unquoted) ?? '').replace(/[\t-\r ]+$/, '')
  }

  function takeWord(): Bytes {
    take(/^[\t-\r ]*/)
    const quoted = take(/^"(\\[\\"]|\\(?![\\"])|[^"\\])*"/)
    const bare = takeBare()
    if (!quoted) return bare
    if (bare) printer.warn('Trailing data after quoted form parameter\n')
    return quoted.slice(1, -1).replace(/\\([\\"])/g, '$1')
  }

  function takeAttributes(): FormPart {
    const part: FormPart = { headers: [] }
    let inType = false
    for (let gap = take(/^;\s*/); gap; gap = take(/^;\s*/)) {
      const key: Bytes | undefined = take(/^(filename|headers|encoder)=/i)?.toLowerCase()
      if (key === 'encoder=' || (key === 'headers=' && /^[@<]/.test(rest))) {
        throw new Unavailable(`curl's -F with ;${key === 'encoder=' ? key : 'headers=@'}`)
      }
      inType &&= !key
      if (key === 'filename=') part.filename = takeWord()
      else if (key) part.headers.push(takeWord())
      else if (inType) part.type += gap + takeBare()
      else if (take(/^type=\s*/i)) {
        const type = take(/^[^/ ]+\/[^;, \n]+/)
        if (!type) {
          printer.warn('Illegally formatted content-type field!\n')
          throw new UsageError()
        }
        part.type = type + takeBare()
        inType = true
      } else {
        const unknown = takeWord()
        if (unknown) printer.warn(`skip unknown form field: ${unknown}\n`)
      }
    }
    return part
  }

  const parts: FormPart[] = []
  do {
    const word = takeWord()
    const part = takeAttributes()
    if (source === '<' && part.filename !== undefined) {
      printer.warn(`Field file name not allowed here: ${part.filename}\n`)
      part.filename = undefined
    }
    if (source === '@') part.filename ??= word.replace(/.*\/(?=.)/s, '')
    if (!source) part.text = word
    else if (word === '-') {
      part.text = (yield word) ?? ''
      part.isStdin = operation.formReadsStdin = true
    } else part.file = word
    parts.push(part)
  } while (take(/^,/))
  return parts.length > 1 ? { parts, headers: [] } : (parts[0] as FormPart)
}
