import type { Bytes } from '../../../system/bytes.ts'
import { NullDevice } from '../../../system/channels.ts'
import { UsageFailure } from '../support/failure.ts'
import { parseDuration } from '../support/numbers.ts'
import { quote } from '../support/quote.ts'
import type { Tool } from '../support/tool.ts'
import { spawn } from './launch.ts'

const signalNumbers: Record<string, number> = {
  SIGHUP: 1,
  SIGINT: 2,
  SIGQUIT: 3,
  SIGKILL: 9,
  SIGUSR1: 10,
  SIGUSR2: 12,
  SIGALRM: 14,
  SIGTERM: 15,
}

/** Stands in for a process group: whatever the command starts inherits this descriptor. */
const groupDescriptor = 1023

export const timeout: Tool = {
  options: 's|signal= k|kill-after= preserve-status',
  refused: 'v verbose foreground',
  inOrder: true,
  anyLocale: true,
  failureCode: 125,

  async main(run, options) {
    function duration(text: Bytes): number {
      const ms = parseDuration(run, text)
      if (ms === undefined) throw new UsageFailure(`invalid time interval ${quote(text)}`)
      return ms
    }
    const asked = (options.get('s') ?? 'TERM').toUpperCase()
    const [signal] =
      Object.entries(signalNumbers).find(([name, number]) =>
        [name, name.slice(3), String(number)].includes(asked),
      ) ?? run.refuse(`-s ${asked}`)
    const graceMs = duration(options.get('k') ?? '0')
    const [limit = '', ...command] = options.operands
    if (command.length === 0) throw new UsageFailure('')
    const limitMs = duration(limit)
    const { task } = run
    const group = new NullDevice()
    task.setDescriptor(groupDescriptor, group)
    const child = spawn(task, command, true)
    task.setDescriptor(groupDescriptor)
    const timers: ReturnType<typeof setTimeout>[] = []
    let timedOut = false

    function pass(name: string): void {
      const members = [...task.system.tasks.values()].filter(
        ({ descriptors }) => descriptors.get(groupDescriptor) === group,
      )
      for (const member of members) member.kill(name as `SIG${string}`)
      // The real timeout is in the process group too, and cannot ignore this signal.
      if (name === 'SIGKILL') task.kill(name)
      else expireAfter(graceMs, 'SIGKILL')
    }

    function expireAfter(ms: number, name: string): void {
      if (ms === 0 || ms >= 2 ** 31) return
      timers.push(
        setTimeout(() => {
          timedOut = true
          pass(name)
        }, ms),
      )
    }

    task.onSignal = (name) => {
      const passed = name === signal || /HUP|INT|QUIT|TERM/.test(name)
      if (passed) pass(name)
      return passed
    }
    expireAfter(limitMs, signal)
    const ending = await task.wait(child.ended).finally(() => timers.forEach(clearTimeout))
    if (timedOut && !options.has('preserve-status')) run.status = 124
    else if (typeof ending === 'number') run.status = ending
    else if (timedOut) run.status = 128 + (signalNumbers[ending] ?? run.refuse(`after ${ending}`))
    else task.end(ending)
  },
}
