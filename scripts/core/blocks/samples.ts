// The values that may differ between a page and a run, and how far.
import type { Expected, Shape } from './types.ts'

interface Pattern {
  /** `date-header` needs no declaration. */
  shape: Shape | 'date-header'
  /** Finds samples. Real values must match it too, unless `real` says otherwise. */
  source: string
  real?: (sample: string) => string
}

export interface Sample {
  pattern: Pattern
  text: string
}

const month = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)'
const clock = String.raw`[0-2]\d:[0-5]\d:[0-5]\d`
const httpDate = String.raw`(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun), [0-3]\d ${month} \d{4} ${clock} GMT`
const number = String.raw`\d+(?:\.\d+)?`
const isoTime = String.raw`\d{4}-[01]\d-[0-3]\dT${clock}(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)`

// Earlier patterns win, so that a UUID or a time is not taken for a token.
const patterns: Pattern[] = [
  { shape: 'date-header', source: `(?<=^[Dd]ate: )${httpDate}$` },
  { shape: 'time', source: httpDate },
  { shape: 'time', source: isoTime },
  { shape: 'time', source: String.raw`[0-3]\d/${month}/\d{4}:${clock} [+-]\d{4}` },
  { shape: 'time', source: String.raw`\b[12]\d{12}\b` },
  { shape: 'time', source: String.raw`\b[12]\d{9}\b` },
  { shape: 'uuid', source: '[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}' },
  {
    shape: 'token',
    source: String.raw`(?<![\w-])(?=[\w-]*\d)[\w-]{16,}`,
    real: (sample) => `${/^[0-9a-f]+$/.test(sample) ? '[0-9a-f]' : '[\\w-]'}{${sample.length}}`,
  },
  { shape: 'duration', source: String.raw`\b${number}(?= ?m?s\b)|(?<=[mM]s": ?)${number}` },
  {
    shape: 'size',
    source: String.raw`(?<=^[Cc]ontent-[Ll]ength: |"bytes": ?|" \d{3} )\d+|\b\d+(?= bytes\b)`,
  },
]

/** Cuts a line into fixed text and samples. */
export function splitLine(line: string, vary: readonly Shape[]): (string | Sample)[] {
  const active = patterns.filter(({ shape }) => shape === 'date-header' || vary.includes(shape))
  const finder = new RegExp(active.map(({ source }) => `(${source})`).join('|'), 'g')
  const parts: (string | Sample)[] = []
  let position = 0
  for (const match of line.matchAll(finder)) {
    const pattern = active[match.slice(1).findIndex((group) => group !== undefined)] as Pattern
    parts.push(line.slice(position, match.index), { pattern, text: match[0] })
    position = match.index + match[0].length
  }
  return [...parts, line.slice(position)]
}

export function samplesIn(lines: string[], vary: readonly Shape[]): Sample[] {
  return lines.flatMap((line) => splitLine(line, vary)).filter((part) => typeof part !== 'string')
}

export function unusedShapes({ lines, vary }: Expected): Shape[] {
  const used = new Set(samplesIn(lines, vary).map(({ pattern }) => pattern.shape))
  return vary.filter((shape) => !used.has(shape))
}

/** Compiles a documented line to a function that pairs its samples with a real line's values. */
export function lineMatcher(
  line: string,
  vary: readonly Shape[],
): (real: string) => [Sample, string][] | undefined {
  const parts = splitLine(line, vary)
  const samples = parts.filter((part) => typeof part !== 'string')
  const pieces = parts.map((part) =>
    typeof part === 'string'
      ? part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
      : `(${part.pattern.real?.(part.text) ?? part.pattern.source})`,
  )
  const whole = new RegExp(`^${pieces.join('')}$`)
  return (real) => {
    const match = whole.exec(real)
    return match ? samples.map((sample, index) => [sample, match[index + 1] ?? '']) : undefined
  }
}

/** Remembers which real id each sample id stands for, through one block and its log. */
export class SampleLedger {
  readonly #realBySample = new Map<string, string>()
  readonly #sampleByReal = new Map<string, string>()

  accept({ pattern, text }: Sample, real: string): boolean {
    // zlib's output differs a little between versions and processors.
    if (pattern.shape === 'size') return Math.abs(Number(real) - Number(text)) <= Number(text) / 10
    if (pattern.shape !== 'uuid' && pattern.shape !== 'token') return true
    if (this.#realBySample.has(text) || this.#sampleByReal.has(real)) {
      return this.#realBySample.get(text) === real
    }
    this.#realBySample.set(text, real)
    this.#sampleByReal.set(real, text)
    return true
  }

  sampleFor(real: string): string | undefined {
    return this.#sampleByReal.get(real)
  }
}
