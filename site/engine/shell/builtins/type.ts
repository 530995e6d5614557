// `type`, and what `command` does besides running a command.
import type { Bytes } from '../../system/bytes.ts'
import { locate } from '../execution/programs.ts'
import { refuse } from '../jumps.ts'
import type { Shell } from '../state/shell.ts'
import { type Builtin, print } from './call.ts'

const keywords =
  /^(if|then|else|elif|fi|case|esac|for|select|while|until|do|done|in|function|time|coproc|[{}!]|\[\[|\]\])$/

/** `form` is an option of `type` or `command`, and V for a sentence. Resolves with whether it is found. */
async function identify(shell: Shell, builtin: Bytes, name: Bytes, form: Bytes): Promise<boolean> {
  const path = locate(shell, name)
  let kind = path && 'file'
  if (form !== 'P') {
    if (shell.interpreter.isBuiltin(name)) kind = 'builtin'
    if (shell.functions.has(name)) kind = 'function'
    if (keywords.test(name)) kind = 'keyword'
  }
  if (!kind) {
    if (form === 'V') await shell.complain(`${builtin}: ${name}: not found`)
    return false
  }
  if (kind === 'function' && form === 'V') refuse("Printing a function's definition")
  const file = kind === 'file' && path
  const sentence = `${name} is ${file || `a shell ${kind}`}`
  const line = { V: sentence, t: kind, v: file || name }[form] ?? file
  if (line) await print(shell, `${line}\n`)
  return true
}

export const type: Builtin = async (shell, { name, args, options }) => {
  const form = [...options.keys()].at(-1) ?? 'V'
  let status = 0
  for (const arg of args) if (!(await identify(shell, name, arg, form))) status = 1
  return status
}

export const command: Builtin = async (shell, { name, args, options }) => {
  if (args.length === 0) return 0
  const form = [...options.keys()].at(-1) ?? refuse(`command ${args[0]}`)
  let status = shell.isSh ? 127 : 1
  for (const arg of args) if (await identify(shell, name, arg, form)) status = 0
  return status
}
