import type { Bytes } from '../../../system/bytes.ts'
import { SystemError } from '../../../system/errors.ts'
import type { Program } from '../../../system/task.ts'
import { Failure, UsageFailure } from './failure.ts'
import { Options, type OptionTable } from './options.ts'
import { Run } from './run.ts'

export interface Tool extends OptionTable {
  /** The name in its messages, if that is not the one it is run by. */
  name?: string
  /** The exit code of a failure, if that is not 1. */
  failureCode?: number
  /**
   * The text printed after a usage error, if it is not coreutils' one line. False if the real tool
   * prints all of `--help`, which is not imitated.
   */
  advice?: string | false
  /** Whether it does the same in every locale. */
  anyLocale?: boolean
  /** Turns forms that `getopt` cannot read, such as `head -5`, into ones that it can. */
  rewrite?(args: Bytes[]): Bytes[]
  main(run: Run, options: Options): Promise<void> | void
}

export function toProgram(command: string, tool: Tool): Program {
  const { name = command, failureCode = 1 } = tool
  const { advice = `Try '${name} --help' for more information.\n` } = tool
  return async (task) => {
    const run = new Run(task, name)
    async function main(): Promise<void> {
      const args = task.args.slice(1)
      const locale = task.env.get('LC_ALL') || task.env.get('LANG') || 'C'
      if (!tool.anyLocale && !/^(C|POSIX)$/.test(locale)) run.refuse(`in the locale ${locale}`)
      if (task.env.has('POSIXLY_CORRECT')) run.refuse('with POSIXLY_CORRECT')
      try {
        await tool.main(run, new Options(name, tool.rewrite?.(args) ?? args, tool))
      } catch (error) {
        if (!(error instanceof Failure)) throw error
        if (error.message) run.warn(error.message)
        if (error instanceof UsageFailure) {
          await run.send()
          run.write(advice === false ? run.refuse('--help') : advice, 2)
        }
        run.status = error.code ?? failureCode
      }
      run.flush()
      await run.send()
    }
    await main().catch((error: unknown) => {
      // Each real tool has its own words for a full disk or a closed descriptor.
      if (error instanceof SystemError) run.refuse(`after "${error.message}"`)
      throw error
    })
    return run.status
  }
}
