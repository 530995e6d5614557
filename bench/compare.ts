// Runs each piece beside its peers and the limit. Started by `cookbook bench`.
import { fork, spawnSync } from 'node:child_process'
import { openSync } from 'node:fs'
import { availableParallelism, cpus, totalmem, type } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { makeScratch } from '../scripts/runner/scratch.ts'
import { ask } from './child.ts'
import { prepareLoad } from './load.ts'
import { loadPiece, pieceNames, type Workload } from './piece.ts'
import { type Row, resultTables, type SideResult, saveResults } from './results.ts'
import type { Usage } from './server.ts'
import { pairedRatio, quantile, rounded, type Spread, spreadOf } from './statistics.ts'

/** On one core, a composed server is still being compiled after three seconds. */
const warmUpSeconds = { simple: 2, composed: 5 }
const roundSeconds = 1

const lastCore = availableParallelism() - 1
const allCores = `0-${lastCore}`

/** A server that wanders between cores, or shares one with its load, varies far more. Linux only. */
function pin(pid: number | undefined, cores: string): void {
  spawnSync('taskset', ['--all-tasks', '--cpu-list', '--pid', cores, `${pid}`])
}

interface Round extends Usage {
  rate: number
  p99Ms: number
}

interface Contender {
  rounds: Round[]
  run(seconds: number): Promise<Round>
}

async function enter(
  name: string,
  side: string,
  workload: Workload,
  stack: DisposableStack,
): Promise<Contender> {
  const cwd = makeScratch()
  const env = { ...process.env, NODE_ENV: 'production' }
  const child = fork(new URL('./server.ts', import.meta.url), [name, side, `${workload.size}`], {
    cwd,
    env,
    stdio: ['ignore', openSync(`${cwd}/stdout`, 'a'), 'inherit', 'ipc'],
  })
  stack.defer(() => child.kill())
  const port = await ask<number>(child)
  pin(child.pid, workload.threaded ? allCores : '0')
  const load = await prepareLoad(port, workload)
  return {
    rounds: [],
    async run(seconds) {
      const before = await ask<Usage>(child, 'before')
      const { work, p99Ms } = await load(seconds)
      const after = await ask<Usage>(child, 'after')
      // Lets jobs and writes that were under way finish outside the next side's round.
      await sleep(100)
      workload.checkFiles?.(cwd, work)
      return { ...after, p99Ms, rate: work / (after.cpuSeconds - before.cpuSeconds) }
    },
  }
}

const rates = ({ rounds }: Contender): number[] => rounds.map(({ rate }) => rate)

function summarise(contender: Contender): SideResult {
  const of = (key: keyof Round, share: number): number =>
    rounded(
      quantile(
        contender.rounds.map((round) => round[key]),
        share,
      ),
    )
  const perCpuSecond = spreadOf(rates(contender))
  return {
    perCpuSecond,
    p99Ms: of('p99Ms', 0.5),
    peakMb: of('peakMb', 1),
    stallMs: of('stallMs', 0.5),
  }
}

async function measure(name: string, rounds: number): Promise<Row[]> {
  using stack = new DisposableStack()
  const piece = await loadPiece(name)
  const sides = Object.keys(piece.listeners)
  const heats: Map<string, Contender>[] = []
  for (const workload of piece.workloads) {
    const heat = new Map<string, Contender>()
    for (const side of sides) heat.set(side, await enter(name, side, workload, stack))
    heats.push(heat)
  }

  const field = heats.flatMap((heat) => [...heat.values()])
  const warmUp = warmUpSeconds[piece.composed ? 'composed' : 'simple']
  for (const contender of field) await contender.run(warmUp)
  for (let round = 1; round <= rounds; round++) {
    console.error(`${name}: round ${round} of ${rounds}`)
    // Every other round runs backwards, so that no side always follows the same one.
    for (const contender of field.reverse())
      contender.rounds.push(await contender.run(roundSeconds))
  }

  const peers = sides.filter((side) => side !== 'recipe' && side !== 'bare')
  const at = (index: number, side: string): Contender => heats[index]?.get(side) as Contender
  return piece.workloads.flatMap(({ title, target }, index) => {
    const [recipe, bare] = [at(index, 'recipe'), at(index, 'bare')]
    const against = (other: Contender): Spread => pairedRatio(rates(recipe), rates(other))
    return peers.map((peer) => ({
      recipe: name,
      work: title,
      peer,
      target,
      bareTarget: piece.composed ? undefined : 0.9,
      againstPeer: against(at(index, peer)),
      againstBare: against(bare),
      againstSmaller: piece.sameWork && index > 0 ? against(at(0, 'recipe')) : undefined,
      sides: { recipe: summarise(recipe), peer: summarise(at(index, peer)), bare: summarise(bare) },
    }))
  })
}

const options: { names: string[]; rounds: number; save?: boolean } = JSON.parse(
  process.argv[2] ?? '',
)
// wrk inherits this.
pin(process.pid, `${lastCore}`)
const rows: Row[] = []
for (const name of options.names.length > 0 ? options.names : pieceNames) {
  rows.push(...(await measure(name, options.rounds)))
}
const hardware = `${lastCore + 1} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`
const machine = `${options.rounds} rounds on ${hardware}, ${type()}, Node ${process.versions.node}.`
console.log(resultTables({ machine, rows }))
if (options.save) saveResults({ machine, rows })
