import type { Bytes } from '../../system/bytes.ts'
import { SystemError } from '../../system/errors.ts'
import { runPendingTraps } from '../execution/traps.ts'
import { Failure, refuse, UsageError } from '../jumps.ts'
import type { Shell } from '../state/shell.ts'
import { type Builtin, type Call, parseOptions } from './call.ts'
import { declare, exportVariables, local, readonly, unset } from './declare.ts'
import { echo } from './echo.ts'
import { evalBuiltin, exec, exit, leaveLoop, letBuiltin, returnBuiltin, source } from './flow.ts'
import { cd, pwd } from './folders.ts'
import { jobs, kill, wait } from './jobs.ts'
import { printf } from './printf.ts'
import { mapfile, read } from './read.ts'
import { set, shift } from './set.ts'
import { test } from './test.ts'
import { trap } from './trap.ts'
import { command, type } from './type.ts'

interface Entry {
  run: Builtin
  /**
   * Bash's own synopsis. The options in it are real ones, so any that `options` lacks are refused.
   * Any others get bash's error.
   */
  usage?: Bytes
  /** The supported letters, each with a colon if it takes a value. Without this, none are parsed. */
  options?: Bytes
  /** Debian's sh lacks it, or has it with other options. */
  bashOnly?: boolean
}

const declaring = { options: 'agiprx', bashOnly: true }
const declareUsage = '[-aAfFgiIlnrtux] [name[=value] ...] or declare -p [-aAfFilnrtux] [name ...]'
const sourcing = { run: source, options: '', usage: 'filename [arguments]' }
const mapping = {
  run: mapfile,
  options: 'd:tu:',
  usage:
    '[-d delim] [-n count] [-O origin] [-s count] [-t] [-u fd] [-C callback] [-c quantum] [array]',
  bashOnly: true,
}

const entries: Record<Bytes, Entry> = {
  ':': { run: () => 0 },
  '.': sourcing,
  '[': { run: test },
  break: { run: leaveLoop },
  cd: { run: cd, options: 'LP', usage: '[-L|[-P [-e]] [-@]] [dir]' },
  command: { run: command, options: 'vV', usage: '[-pVv] command [arg ...]' },
  continue: { run: leaveLoop },
  declare: { run: declare, ...declaring, usage: declareUsage },
  echo: { run: echo },
  eval: { run: evalBuiltin, options: '', usage: '[arg ...]' },
  exec: {
    run: exec,
    options: '',
    usage: '[-cl] [-a name] [command [argument ...]] [redirection ...]',
  },
  exit: { run: exit },
  export: { run: exportVariables, options: 'n', usage: '[-fn] [name[=value] ...] or export -p' },
  false: { run: () => 1 },
  jobs: { run: jobs, options: 'lpr', usage: '[-lnprs] [jobspec ...] or jobs -x command [args]' },
  kill: {
    run: kill,
    usage: '[-s sigspec | -n signum | -sigspec] pid | jobspec ... or kill -l [sigspec]',
  },
  let: { run: letBuiltin, bashOnly: true },
  local: { run: local, options: 'airx' },
  mapfile: mapping,
  printf: { run: printf, options: 'v:', usage: '[-v var] format [arguments]' },
  pwd: { run: pwd, options: 'LP', usage: '[-LP]' },
  read: {
    run: read,
    options: 'a:d:n:N:p:rst:u:',
    usage:
      '[-ers] [-a array] [-d delim] [-i text] [-n nchars] [-N nchars] [-p prompt] [-t timeout] [-u fd] [name ...]',
  },
  readarray: mapping,
  readonly: { run: readonly, options: 'a', usage: '[-aAf] [name[=value] ...] or readonly -p' },
  return: { run: returnBuiltin },
  set: { run: set, usage: '[-abefhkmnptuvxBCEHPT] [-o option-name] [--] [-] [arg ...]' },
  shift: { run: shift },
  source: { ...sourcing, bashOnly: true },
  test: { run: test },
  trap: { run: trap, options: 'p', usage: '[-lp] [[arg] signal_spec ...]' },
  true: { run: () => 0 },
  type: { run: type, options: 'tpP', usage: '[-afptP] name [name ...]' },
  typeset: { run: declare, ...declaring },
  unset: { run: unset, options: 'fv', usage: '[-f] [-v] [-n] [name ...]' },
  wait: { run: wait, options: 'n', usage: '[-fn] [-p var] [id ...]' },
}

const missing =
  /^(alias|bg|bind|builtin|caller|comp(gen|lete|opt)|dirs|disown|enable|fc|fg|getopts|hash|help|history|logout|popd|pushd|shopt|suspend|times|ulimit|umask|unalias)$/

export function findBuiltin(name: Bytes): Entry | undefined {
  return Object.hasOwn(entries, name) ? entries[name] : undefined
}

/** Whether bash has such a builtin, even if it is refused here. */
export function isBuiltin(name: Bytes): boolean {
  return findBuiltin(name) !== undefined || missing.test(name)
}

export async function runBuiltin(shell: Shell, call: Omit<Call, 'options'>): Promise<number> {
  const { name } = call
  const { run, usage, options, bashOnly } = findBuiltin(name) ?? refuse(`bash's ${name}`)
  if (bashOnly) shell.needsBash(name)
  if (call.args[0] === '--help' && !/^(:|\[|echo|false|test|true)$/.test(name))
    refuse(`${name} --help`)
  try {
    const parsed = parseOptions(call, options, usage)
    for (const letter of parsed.options.keys()) {
      if (!/^(read -r|command -v|unset -.)$/.test(`${name} -${letter}`))
        shell.needsBash(`${name} -${letter}`)
    }
    return await run(shell, { ...call, ...parsed })
  } catch (error) {
    if (error instanceof SystemError) {
      // A shell that SIGPIPE ends says nothing, though it first runs its EXIT trap.
      await runPendingTraps(shell, true)
      return shell.report(new Failure(`write error: ${error.message}`), name)
    }
    if (!(error instanceof Failure)) throw error
    if (!(error instanceof UsageError)) return shell.report(error, name)
    shell.needsBash(`Misusing ${name}`)
    if (error.message) await shell.report(error, name)
    await shell.warn(`${name}: usage: ${name} ${usage}\n`)
    return 2
  }
}
