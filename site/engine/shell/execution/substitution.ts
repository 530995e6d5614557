// `$( )`, `<( )` and `>( )`.
import type { Bytes } from '../../system/bytes.ts'
import { createPipe } from '../../system/channels.ts'

import type { Shell } from '../state/shell.ts'
import { statusOf } from '../state/signals.ts'
import { parseCommand } from '../syntax/parse-command.ts'
import { readAll } from './input.ts'
import { fork, waitForAll } from './processes.ts'
import { withRedirections } from './redirect.ts'
import { linesOf, runScript } from './script.ts'
import type { Body } from './traps.ts'

function bodyOf(source: Bytes): Body {
  const label = 'command substitution'
  return (child) =>
    runScript(child, linesOf(source.trimStart()), { firstLine: child.line, label, tail: 'last' })
}

/** `$(< file)` is the file's content. */
function fileReader(source: Bytes): Body | undefined {
  if (!/^\s*<[^<(&>]/.test(source)) return undefined
  const { type, name, prefix, redirects, end } = parseCommand(source)
  if (type !== 'Command' || name || prefix[1] || source.slice(end).trim()) return undefined
  return (child) =>
    withRedirections(child, redirects, async () => {
      child.needsBash('$(< file)')
      await child.task.write(await readAll(child, child.task.descriptor(0)))
      return 0
    })
}

export async function substituteCommand(shell: Shell, source: Bytes): Promise<Bytes> {
  const { reader, writer } = createPipe()
  const child = fork(shell, fileReader(source) ?? bodyOf(source), [[1, writer]])
  if (!shell.isSh) child.options.delete('e')
  child.jobs.show(shell.jobs)
  const output = await readAll(shell, reader.hold()).finally(() => reader.release())
  await waitForAll(shell, [child.task])
  shell.status = shell.substituted = statusOf(child.task.ending ?? 0)
  if (output.includes('\0')) {
    await shell.complain('warning: command substitution: ignored null byte in input')
  }
  return output.replaceAll('\0', '').replace(/(?<!\n)\n+$/, '')
}

/** Returns the name of a descriptor that leads to the command. */
export function substituteProcess(shell: Shell, direction: '<' | '>', source: Bytes): Bytes {
  const { reader, writer } = createPipe()
  const attempt = shell.attempt.forJob()
  const { task } = fork(
    shell,
    bodyOf(source),
    [direction === '<' ? [1, writer] : [0, reader]],
    attempt,
  )
  shell.jobs.add({ tasks: [task], describe: () => [source] }, false)
  shell.lastBackground = task.pid
  let fd = 63
  while (shell.task.descriptors.has(fd)) fd--
  shell.task.setDescriptor(fd, direction === '<' ? reader : writer)
  shell.substitutions.push(fd)
  return `/dev/fd/${fd}`
}
