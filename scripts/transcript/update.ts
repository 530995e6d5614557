import { readFileSync } from 'node:fs'
import { compare } from '../core/blocks/compare.ts'
import { SampleLedger, samplesIn, splitLine } from '../core/blocks/samples.ts'
import type { Expected, Recording } from '../core/blocks/types.ts'
import { encodingOf } from '../core/text/encodings.ts'
import { readText } from '../support/text.ts'
import { writeAtomically } from '../support/write-atomically.ts'

/** Writes recorded output into a page, keeping its line ends and its byte-order mark. */
export function updatePage(file: string, recordings: Recording[]): void {
  const lines = readText(file).split('\n')
  // From the foot of the page up, so that earlier line numbers stay right.
  for (const { indent, expected, replacement } of recordings.flatMap(editsFor).reverse()) {
    const indented = replacement.map((line) => (line ? indent + line : indent.trimEnd()))
    lines.splice(expected.line - 1, expected.lines.length, ...indented)
  }
  const original = readFileSync(file)
  const encoding = encodingOf(original)
  const before = new TextDecoder(encoding, { ignoreBOM: true }).decode(original)
  const text =
    (before[0] === '\uFEFF' ? '\uFEFF' : '') + lines.join(/\r\n/.test(before) ? '\r\n' : '\n')
  const bytes = Buffer.from(text, encoding === 'utf-8' ? 'utf8' : 'utf16le')
  writeAtomically(file, encoding === 'utf-16be' ? bytes.swap16() : bytes)
}

interface Edit {
  indent: string
  expected: Expected
  replacement: string[]
}

function editsFor({ block, outputs, log }: Recording): Edit[] {
  const ledger = new SampleLedger()
  const edit = (expected: Expected, output: string): Edit => ({
    indent: block.indent,
    expected,
    replacement: updatedLines(expected, output, ledger),
  })
  const edits = block.steps.map((step, index) => edit(step.expected, outputs[index] ?? ''))
  return block.log ? [...edits, edit(block.log, log)] : edits
}

function updatedLines(expected: Expected, output: string, ledger: SampleLedger): string[] {
  const diff = compare(expected, output, ledger)
  const dropped = diff.filter(({ kind }) => kind === 'missing').map(({ text }) => text)
  const spare = samplesIn(dropped, expected.vary)

  // A line that changed in one word keeps its sample time and ids.
  const withSamples = (line: string): string =>
    splitLine(line, expected.vary)
      .map((part) => {
        if (typeof part === 'string') return part
        const index = spare.findIndex(
          (sample) =>
            sample.pattern === part.pattern &&
            (!part.pattern.real || sample.text.length === part.text.length) &&
            ledger.accept(sample, part.text),
        )
        const [reused] = index === -1 ? [] : spare.splice(index, 1)
        return reused?.text ?? ledger.sampleFor(part.text) ?? part.text
      })
      .join('')

  return diff
    .filter(({ kind }) => kind !== 'missing')
    .map(({ kind, text }) => (kind === 'same' ? text : withSamples(text)))
}
