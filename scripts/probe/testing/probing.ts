import { join } from 'node:path'
import { freePort } from '#testing/http'
import { scratchFolder, startProcess } from '#testing/process'
import { packageRoot } from '../../support/paths.ts'

export async function probe(t, args, options) {
  const main = join(packageRoot, 'scripts/probe/main.ts')
  const { child, exited, output } = startProcess(t, process.execPath, [main, ...args], options)
  let json = ''
  child.stdout.on('data', (text) => {
    json += text
  })
  const [code] = await exited
  const { findings = [] } = args.includes('--json') && code !== 2 ? JSON.parse(json) : {}
  const results = Object.fromEntries(findings.map(({ rule, result }) => [rule, result]))
  return { code, output: output(), findings, results }
}

/** Has the probe start a file of the cookbook's. It waits long, for the sake of a busy machine. */
export async function probeFile(t, file, path, ...args) {
  const port = await freePort(t)
  const start = `'${process.execPath}' '${join(packageRoot, file)}'`
  const all = [
    `http://127.0.0.1:${port}${path}`,
    '--start',
    start,
    '--json',
    '--wait',
    '30',
    '--idle',
    '1',
    ...args,
  ]
  return probe(t, all, { env: { PORT: `${port}` }, cwd: scratchFolder(t) })
}
