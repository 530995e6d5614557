// Branches and loops.
import type { ArithmeticCommand, ArithmeticFor, Case, CompoundList, For, If, While } from 'unbash'
import type { Bytes } from '../../system/bytes.ts'
import { evaluate } from '../expansion/arithmetic.ts'
import { matches } from '../expansion/pattern.ts'
import { expandExpression, expandPattern, expandWord, expandWords } from '../expansion/words.ts'
import { Failure, isJump } from '../jumps.ts'
import { assign } from '../state/assign.ts'
import type { Shell } from '../state/shell.ts'
import { isName } from '../state/variables.ts'
import { executeList } from './list.ts'

async function succeeds(shell: Shell, clause: CompoundList): Promise<boolean> {
  return (await shell.with({ testing: true }, () => executeList(shell, clause))) === 0
}

export async function runIf(shell: Shell, node: If): Promise<number> {
  for (const branch of [node, ...node.elif]) {
    if (await succeeds(shell, branch.clause)) return executeList(shell, branch.then)
  }
  return node.else ? executeList(shell, node.else) : 0
}

export async function runCase(shell: Shell, node: Case): Promise<number> {
  shell.moveTo(node.pos)
  const subject = await expandWord(shell, node.word)
  let status = 0
  let chosen = false
  for (const { pattern, body, terminator = ';;' } of node.items) {
    for (const word of pattern) chosen ||= matches(await expandPattern(shell, word), subject)
    if (!chosen) continue
    status = await executeList(shell, body)
    if (terminator === ';;') break
    shell.needsBash(terminator)
    chosen = terminator === ';&'
  }
  return status
}

/** `advance` says whether to go round again, or gives the status of an error that ends the loop. */
function loop(
  shell: Shell,
  body: CompoundList,
  advance: (round: number) => Promise<boolean | number>,
): Promise<number> {
  return shell.with({ loops: shell.loops + 1 }, async () => {
    for (let status = 0, round = 0; ; round++) {
      try {
        const again = await advance(round)
        if (again !== true) return again || status
        status = await executeList(shell, body)
      } catch (error) {
        if (!isJump(error, 'break', 'continue') || --error.loops > 0) throw error
        shell.status = status = error.status
        if (error.kind === 'break') return status
      }
    }
  })
}

export function runWhile(shell: Shell, { kind, clause, body }: While): Promise<number> {
  return loop(shell, body, async () => (await succeeds(shell, clause)) === (kind === 'while'))
}

export async function runFor(shell: Shell, node: For): Promise<number> {
  const name = node.name.text
  if (!isName(name)) return shell.complain(`\`${name}': not a valid identifier`).then(() => 1)
  shell.moveTo(node.pos)
  const items = node.wordlist ? await expandWords(shell, node.wordlist) : shell.args
  return loop(shell, node.body, async (round) => {
    const item = items[round]
    if (item === undefined) return false
    return (await reporting(shell, 'for', () => assign(shell, { name }, item))) ? true : 1
  })
}

export async function runArithmeticFor(shell: Shell, node: ArithmeticFor): Promise<number> {
  const header = shell.origin.text.slice(node.pos, node.body.pos)
  const [, start = '', test, step = ''] = /\(\((.*?);(.*?);(.*)\)\)/s.exec(header) ?? []
  shell.moveTo(node.pos)
  return loop(shell, node.body, async (round) => {
    if ((await isNonZero(shell, round ? step : start)) === undefined) return 1
    return (await isNonZero(shell, test?.trim() ? test : '1')) ?? 1
  })
}

export async function runArithmetic(shell: Shell, node: ArithmeticCommand): Promise<number> {
  shell.moveTo(node.end)
  return Number(!(await isNonZero(shell, node.body)))
}

/** Undefined after an error. */
async function isNonZero(shell: Shell, text: Bytes): Promise<boolean | undefined> {
  shell.needsBash('(( ))')
  const expression = await expandExpression(shell, text)
  const result = await reporting(shell, '((', () => evaluate(shell, expression))
  return result && result.value !== 0n
}

/** Reports a failure as a builtin of this name would, and then resolves with undefined. */
export async function reporting<Value>(
  shell: Shell,
  name: Bytes,
  run: () => Value,
): Promise<{ value: Value } | undefined> {
  try {
    return { value: run() }
  } catch (error) {
    if (!(error instanceof Failure)) throw error
    await shell.report(error, name)
    return undefined
  }
}
