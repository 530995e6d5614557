// Reads lines, and runs each command as soon as it is complete.
import { parse, type Script } from 'unbash'
import type { Bytes } from '../../system/bytes.ts'
import type { Tail } from '../interpreter.ts'
import { isJump, Jump } from '../jumps.ts'
import { limit } from '../limits.ts'
import { Attempt } from '../state/attempt.ts'
import type { Shell } from '../state/shell.ts'
import { check, type Findings, type Problem } from '../syntax/check.ts'
import { readUntil } from './input.ts'
import { executeList } from './list.ts'
import { announceJobs } from './processes.ts'

export interface Lines {
  /** With its newline, or '' at the end. */
  next(): Promise<Bytes> | Bytes
  /** Whether nothing more can follow, if that is known. */
  ended?(): boolean
}

export interface ScriptOptions {
  firstLine?: number
  /** How syntax errors name the text, such as `eval`. */
  label?: Bytes
  /** Each command was typed, and is stopped by itself if something in it is unavailable. */
  typed?: boolean
  /** The process ends with the script. */
  tail?: Tail
}

export function linesOf(text: Bytes): Lines {
  let position = 0
  return {
    next() {
      const start = position
      position = text.indexOf('\n', start) + 1 || text.length
      return text.slice(start, position)
    },
    ended: () => text.slice(position).trim() === '',
  }
}

/** Takes no more than each line, so that a command can read what follows it. */
export function linesFrom(shell: Shell): Lines {
  return {
    async next() {
      const input = shell.task.descriptors.get(0)
      if (!input) return ''
      const { text, ended } = await readUntil(shell, input, { delimiter: '\n', holdsTraps: true })
      return ended === 'delimiter' ? `${text}\n` : text
    },
  }
}

/** Resolves with the status of the last command, or of a syntax error, at which it stops. */
export async function runScript(
  shell: Shell,
  lines: Lines,
  options: ScriptOptions,
): Promise<number> {
  const { firstLine = 1, label, typed, tail } = options
  let status = 0
  for (let line = firstLine; ; ) {
    const command = await readCommand(shell, lines, line)
    if (!command) return status
    const { script, text, problem, openHereDoc } = command
    const origin = { text, line }
    line += text.split('\n').length - 1
    if (!problem && script.commands.length === 0) continue
    status = await shell.with({ origin, line: line - 1 }, async () => {
      if (problem) return reportProblem(shell, problem, label)
      if (openHereDoc) {
        const start = origin.line + text.slice(0, openHereDoc.pos).split('\n').length - 1
        const wanted = `(wanted \`${openHereDoc.delimiter?.value}')`
        await shell.complain(
          `warning: here-document at line ${start} delimited by end-of-file ${wanted}`,
        )
      }
      const run = (): Promise<number> => runLine(shell, script, lines.ended?.() ? tail : undefined)
      if (!typed) return run()
      shell.refused = false
      return shell.with({ awaitsTyped: true }, () => asTyped(shell, run))
    })
    shell.status = status
    if (problem) return status
  }
}

/** Runs something that the reader typed. A refusal anywhere inside stops all of it, and no more. */
export function asTyped(shell: Shell, run: () => Promise<number>): Promise<number> {
  const attempt = new Attempt(shell.attempt.tell)
  return shell.with({ attempt }, async () => {
    try {
      const status = await run()
      attempt.signal.throwIfAborted()
      return status
    } catch (error) {
      shell.task.signal.throwIfAborted()
      if (error instanceof Jump && error.kind !== 'stop') throw error
      shell.refused = true
      return attempt.fail(error)
    }
  })
}

interface Command extends Findings {
  script: Script
  text: Bytes
}

async function readCommand(
  shell: Shell,
  lines: Lines,
  firstLine: number,
): Promise<Command | undefined> {
  let command: Command | undefined
  for (let text = '', number = firstLine; ; number++) {
    await shell.task.breathe()
    const line = (await lines.next()).replaceAll('\0', '')
    if (!line) return command
    await shell.with({ line: number }, () => announceJobs(shell))
    // Without a newline after it, a last backslash stands for itself.
    text += line.endsWith('\n') ? line : `${line.replace(/(?<!\\)(\\\\)*\\$/, '$&\\')}\n`
    limit('text', text.length)
    const delimiter = command?.openHereDoc?.delimiter?.value
    if (command && delimiter && !line.includes(delimiter) && lines.ended?.() === false) continue
    const script = parse(text)
    command = { script, text, ...check(script, text) }
    const rest = text.slice(script.commands.at(-1)?.end)
    const continued = /(?<!\\)(\\\\)*\\\n$/.test(line) && !rest.includes('#')
    const { problem, openHereDoc } = command
    if (problem ? !problem.unfinished : !openHereDoc && !continued) return command
  }
}

async function reportProblem(
  shell: Shell,
  { message, position, quotesLine, nested, status = 2 }: Problem,
  label: Bytes | undefined,
): Promise<number> {
  shell.moveTo(position)
  await shell.complain(message, label)
  const { text, line } = shell.origin
  if (quotesLine) await shell.complain(`\`${text.split('\n')[shell.line - line]}'`, label)
  if (nested && label === 'eval') throw new Jump('exit', 1)
  return status
}

async function runLine(shell: Shell, script: Script, tail: Tail): Promise<number> {
  try {
    return await executeList(shell, script, tail && 'last')
  } catch (error) {
    if (!isJump(error, 'discard') || shell.isSubshell) throw error

    return error.status
  }
}
