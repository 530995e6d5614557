// Runs the rules in an order in which a crash spoils the fewest, and reports as it goes.
import { visible } from '../core/text/visible.ts'
import { asOneLine, type Finding, findingOf, formatFinding, type Home } from './findings.ts'
import { isAnswering, requireServer, startServer } from './first-contact.ts'
import { CannotRun, flags, type Options, readOptions } from './options.ts'
import { fail, type Rule, Trial, tryRule, untested, type Verdict } from './rule.ts'

/** Resolves with the exit code. */
export async function probe(args: string[], home: Home): Promise<number> {
  if (args.includes('--help') || args.includes('-h')) {
    console.log(helpFor(home.command))
    return 0
  }
  let options: Options | undefined
  try {
    options = readOptions(args)
    const say = options.json ? console.error : console.log
    say(`Probing ${options.target.url}. Some of these requests can crash a fragile server.`)
    await requireServer(options.target)
    const findings = await runRules(options, { ...home, site: options.site ?? home.site }, say)
    const counts = ['fail', 'advice', 'pass', 'untested'].map(
      (kind) => `${findings.filter(({ result }) => result === kind).length} ${kind}`,
    )
    say(`\n${counts.join(', ')}`)
    for (const [kind, words] of [
      ['fail', 'These recipes cure the failures'],
      ['advice', 'These explain the advice'],
    ]) {
      const recipes = new Set(
        findings.filter(({ result }) => result === kind).map(({ recipe }) => recipe),
      )
      if (recipes.size > 0) say(`${words}: ${[...recipes].join(', ')}`)
    }
    if (options.json) console.log(JSON.stringify({ findings }, null, 2))
    return findings.some(({ result }) => result === 'fail') ? 1 : 0
  } catch (error) {
    const { message, code = '' } = error as NodeJS.ErrnoException
    const isExplained = error instanceof CannotRun || code.startsWith('ERR_PARSE_ARGS')
    console.error(isExplained ? visible(message) : error)
    return 2
  } finally {
    await options?.target.start?.stop()
  }
}

export function helpFor(command: string): string {
  return `${command} URL [options]\n\nSends a server the requests that show the usual faults, and names the recipe that cures each.\n\n${flags}`
}

async function runRules(
  options: Options,
  home: Home,
  say: (line: string) => void,
): Promise<Finding[]> {
  const { target, rules } = options
  const findings = new Map<Rule, Finding>()
  let isDown = false
  /** For the rules that take turns, so that a slow server does not hold the probe for minutes. */
  let timeLeftMs = 2 * target.waitMs

  function excuseFor({ needs = [], stage }: Rule): string | undefined {
    const missing = needs.filter((name) => !target[name])
    if (missing.length > 0) return `It needs ${missing.map((name) => `--${name}`).join(' and ')}.`
    if (isDown) return 'The server had stopped. With --start, the probe would start it again.'
    if (timeLeftMs > 0 || stage === 'watch' || stage === 'stop') return undefined
    return 'The server is slow, and the time ran out. Give a longer --wait, or choose rules with --only.'
  }

  /** A crash outweighs whatever the rule made of the answers. */
  async function afterwards(rule: Rule, trial: Trial, verdict: Verdict): Promise<Verdict> {
    const wasUnanswered = trial.last && 'ask' in trial.last && trial.last.status === 0
    if (rule.stage !== 'crash' && (rule.stage || !wasUnanswered)) return verdict
    if (await isAnswering(target)) return verdict
    const error = /^\w*Error\b.*/m.exec(target.start?.log ?? '')?.[0]
    isDown = !target.start
    await startServer(target)
    return fail(
      `The server stopped answering after this${error ? `, with ${asOneLine(error.slice(0, 200))}` : ''}.`,
    )
  }

  async function run(rule: Rule): Promise<void> {
    const [trial, excuse] = [new Trial(target), excuseFor(rule)]
    let verdict = untested(excuse ?? '')
    if (!excuse) {
      const since = Date.now()
      verdict = await tryRule(rule, trial)
      if (rule.stage !== 'watch') timeLeftMs -= Date.now() - since
      verdict = await afterwards(rule, trial, verdict)
    }
    const finding = findingOf(rule, verdict, trial.last, options, home)
    findings.set(rule, finding)
    say(options.json ? `${finding.result.padEnd(9)}${rule.name}` : formatFinding(finding))
  }

  const at = (stage: Rule['stage']): Rule[] => rules.filter((rule) => rule.stage === stage)
  for (const rule of at(undefined)) await run(rule)
  if (at('watch').some((rule) => !excuseFor(rule)))
    say('Watching open connections, which can take a few seconds')
  await Promise.all(at('watch').map(run))
  for (const rule of at('crash')) await run(rule)
  for (const [index, rule] of at('stop').entries()) {
    if (index > 0 && !excuseFor(rule)) await startServer(target)
    await run(rule)
  }
  return rules.flatMap((rule) => findings.get(rule) ?? [])
}
