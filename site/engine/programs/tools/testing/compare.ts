// Holds a tool to what the real one does.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { gzipSync } from 'node:zlib'
import { inCi } from '../../../../../scripts/commands/command.ts'
import { type Bytes, fromArray } from '../../../system/bytes.ts'
import { Unavailable } from '../../../system/errors.ts'
import { type Files, Machine, type Outcome, runReal, shellWord } from './machines.ts'

const versions = spawnSync('sh', ['-c', 'cat --version; grep -V; sed --version; awk -W version'])
const debian = /coreutils\) 9\.1\n.*grep\) 3\.8\n.*sed\) 4\.9\n.*mawk 1\.3\.4 20200120/s.test(
  String(versions.stdout),
)

/** Options for `test` or `describe`. In CI nothing is skipped. */
export const needsDebianTools: { skip: string | false } = {
  skip: !inCi() && !debian && "the tools here are not Debian 12's",
}

const sampleText: Bytes =
  'pear 10 ripe\napple 9\n\nApple 9\napple 9\n  fig\t-2.5,x:y\ncaf\xc3\xa9 1K\r\nlast'

export const sampleFiles: Files = {
  a: 'one\ntwo\nthree\n',
  b: 'one\n2 two',
  'c d': 'spaced\n',
  empty: '',
  binary: 'one\0two\nthree\n',
  '.hidden': 'one\n',
  'z.gz': fromArray(gzipSync('zipped\n')),
  'dir/': '',
  'dir/a': 'inner one\n',
  'dir/sub/': '',
  'dir/sub/x.txt': 'deep\n',
  'bare/': '',
  link: '-> a',
  dirlink: '-> dir',
  broken: '-> nowhere',
}

/** Splits at spaces, except inside single quotes. */
export function words(command: string): Bytes[] {
  return (command.match(/(?:'[^']*'|[^ '])+/g) ?? []).map((word) => word.replaceAll("'", ''))
}

/** A real disk lists a folder in any order, and xargs's complaint races with its last command. */
function settle([name, ...args]: Bytes[], outcome: Outcome): Outcome {
  const walks =
    /^(find|rm|cp)$/.test(name ?? '') || (name === 'grep' && args.some((arg) => /^-\w*r/.test(arg)))
  const races = name === 'xargs' && outcome.output.includes('xargs: unmatched')
  return walks || races
    ? {
        ...outcome,
        output: outcome.output
          .split(/[\n\0]/)
          .sort()
          .join('\n'),
      }
    : outcome
}

export async function assertSame(
  args: Bytes[],
  input = sampleText,
  files = sampleFiles,
): Promise<void> {
  const ours = await new Machine(files).run(args, input)
  const real = runReal(`env ${args.map(shellWord).join(' ')}`, input, files)
  assert.deepEqual({ args, input, ...settle(args, ours) }, { args, input, ...settle(args, real) })
}

/** Resolves with false if the tool refused. */
export async function assertSameOrRefused(
  args: Bytes[],
  input: Bytes,
  files: Files,
): Promise<boolean> {
  try {
    await assertSame(args, input, files)
    return true
  } catch (error) {
    if (error instanceof Unavailable) return false
    throw error
  }
}
