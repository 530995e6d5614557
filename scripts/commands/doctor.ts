import { execFileSync } from 'node:child_process'
import { parseArgs, styleText } from 'node:util'
import { loadRecipes } from '../catalogue/recipes.ts'
import { type ServiceName, services } from '../catalogue/services.ts'
import { messageOf } from '../core/text/errors.ts'
import { ipv6Conflict, proxyWarning } from '../runner/localhost-problems.ts'
import { isFree } from '../runner/ports.ts'
import { queryOnce } from '../runner/postgres.ts'
import { troubleWith } from '../runner/requirements.ts'
import { Session } from '../runner/session.ts'
import { findProgram } from '../support/paths.ts'
import { curlVersion } from '../verify/report.ts'

export const help: string = `cookbook doctor

Checks Node, bash, curl, the ports, proxy settings and the optional services, and gives a remedy for each fault.
Exit code: 0 the recipes can run, 1 something that they all need is missing.`

interface Finding {
  level: 'ok' | 'note' | 'fail'
  text: string
}

const marks = {
  ok: styleText('green', 'ok  '),
  note: styleText('yellow', 'note'),
  fail: styleText('red', 'FAIL'),
}
// Homebrew leaves its curl off PATH, because macOS has one.
const newerCurl =
  process.platform === 'darwin'
    ? 'Run: brew install curl && export PATH="$(brew --prefix curl)/bin:$PATH"'
    : 'Upgrade it with your package manager.'

function finding(good: unknown, fine: string, level: Finding['level'], fault: string): Finding {
  return good ? { level: 'ok', text: fine } : { level, text: fault }
}

function checkCurl(): Finding[] {
  const trouble = troubleWith('curl')
  if (trouble) return [{ level: 'fail', text: trouble }]
  const version = curlVersion()
  const about = execFileSync('curl', ['-q', '--version'], { encoding: 'utf8' })
  const features = /^Features: (.*)/m.exec(about)?.[1]?.trim().split(' ') ?? []
  // The pages print single headers with -w '%header{name}', which came in 7.84.
  const recent = version.localeCompare('7.84', 'en', { numeric: true }) >= 0
  const uses = { libz: 'gzip', brotli: 'brotli', zstd: 'zstd', SSL: 'TLS', HTTP2: 'HTTP/2' }
  return [
    finding(recent, `curl ${version}`, 'fail', `curl ${version} is older than 7.84. ${newerCurl}`),
    ...Object.entries(uses).map(([feature, use]) => {
      const fault = `curl lacks ${use}, so commands that use it will fail. ${newerCurl}`
      return finding(features.includes(feature), `curl has ${use}`, 'note', fault)
    }),
  ]
}

async function checkPort(port: number, remedy: string): Promise<Finding> {
  return finding(
    await isFree(port),
    `Port ${port} is free`,
    'note',
    `Port ${port} is busy. ${remedy}`,
  )
}

const pings: Record<ServiceName, (url: string) => Promise<unknown>> = {
  postgres: (url) => queryOnce(url, 'select 1'),
  async redis(url) {
    const { createClient } = await import('redis')
    const socket = { reconnectStrategy: false, socketTimeout: 3000 } as const
    const client = await createClient({ url, socket })
      .on('error', () => {})
      .connect()
    await client.ping().finally(() => client.destroy())
  },
}

async function checkService(name: ServiceName): Promise<Finding> {
  const { title, variable, program } = services[name]
  const url = process.env[variable]
  if (!url) {
    const trouble = troubleWith(program)
    return finding(
      !trouble,
      `${program} is installed`,
      'note',
      `Recipes that need ${title} cannot run: ${trouble}`,
    )
  }
  try {
    await pings[name](url)
    return { level: 'ok', text: `The ${title} at ${variable} answers` }
  } catch (error) {
    const remedy = `Start it, or unset ${variable} to use a private one.`
    return {
      level: 'note',
      text: `The ${title} at ${variable} failed: ${messageOf(error)}. ${remedy}`,
    }
  }
}

async function checkServer(): Promise<Finding[]> {
  const recipe = loadRecipes().find(({ services }) => services.length === 0)
  if (!recipe) return []
  try {
    await (await Session.start(recipe)).close()
    return [{ level: 'ok', text: `${recipe.name} starts on a free port` }]
  } catch (error) {
    return [{ level: 'fail', text: `${recipe.name} does not start. ${messageOf(error)}` }]
  }
}

export async function run(args: string[]): Promise<number> {
  parseArgs({ args })
  const bashTrouble = troubleWith('bash')
  const warnings = [await ipv6Conflict(3000), proxyWarning()].filter((text) => text !== undefined)
  const findings: Finding[] = [
    // The launcher has already refused a Node that is too old.
    { level: 'ok', text: `Node ${process.versions.node} at ${process.execPath}` },
    finding(!bashTrouble, `bash at ${findProgram('bash')}`, 'fail', bashTrouble ?? ''),
    ...checkCurl(),
    await checkPort(3000, 'Stop what holds it, or give "recipe" another with --port.'),
    ...warnings.map((text): Finding => ({ level: 'note', text })),
    await checkPort(4321, '"start" will take the next free one.'),
    await checkService('redis'),
    await checkService('postgres'),
  ]
  const fit = (): boolean => findings.every(({ level }) => level !== 'fail')
  if (fit()) findings.push(...(await checkServer()))
  for (const { level, text } of findings) console.log(`${marks[level]} ${text}`)
  return fit() ? 0 : 1
}
