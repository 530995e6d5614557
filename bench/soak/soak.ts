// Takes one recipe through a warm-up, two loads and its limits.
import assert from 'node:assert/strict'
import { loadRecipe } from '../../scripts/catalogue/recipes.ts'
import { services } from '../../scripts/catalogue/services.ts'
import { messageOf } from '../../scripts/core/text/errors.ts'
import { missingService } from '../../scripts/runner/requirements.ts'
import { Sandbox } from '../../scripts/runner/sandbox.ts'
import { Baseline } from './baseline.ts'
import { Client } from './clients.ts'
import { drive } from './drive.ts'
import { hugeHeaders } from './limits.ts'
import type { Holdings } from './probe.ts'
import { Program } from './program.ts'
import { loadScenario, type Plan, type Stage } from './scenario.ts'

const usualClients = 40
const warmUpSeconds = 3

function openSandbox(name: string): Promise<Sandbox> {
  const recipe = loadRecipe(name)
  // The sandbox would use the servers that these name, and the soak would fill them.
  for (const { variable } of Object.values(services)) delete process.env[variable]
  assert.equal(missingService(recipe), undefined)
  return Sandbox.create(recipe, {})
}

function setStage({ folder, env }: Sandbox, programs: Program[]): Stage {
  const program = (index: number): Program => programs[index] ?? assert.fail(`No program ${index}`)
  return {
    folder,
    env,
    program,
    client: new Client(program(0).address),
    port: (name) => Number(env[name] ?? assert.fail(`The recipe has no ${name}`)),
  }
}

async function exceedLimits(client: Client, { limits = [] }: Plan): Promise<void> {
  for (const { name, exceed } of [hugeHeaders, ...limits]) {
    const outcome = await exceed(client).catch((error) => {
      throw new Error(`${name}: ${messageOf(error)}`)
    })
    console.log(`  ${name}: ${outcome}`)
  }
}

function describeMemory(all: Holdings[]): string {
  const heaps = all.map(({ heapMb }) => heapMb.toFixed(1)).join(' and ')
  const peaks = all.map(({ peakMb }) => peakMb.toFixed(0)).join(' and ')
  return `heap ${heaps} MB, peak memory ${peaks} MB`
}

/** Prints its progress, and rejects at the first thing that is wrong. */
export async function soak(name: string, seconds: number): Promise<void> {
  const scenario = await loadScenario(name)
  await using cleanups = new AsyncDisposableStack()
  const sandbox = cleanups.adopt(await openSandbox(name), (opened) => opened.close())
  const programs: Program[] = []
  for (const options of scenario.programs ?? [{}]) {
    const program = cleanups.use(new Program(sandbox, options))
    await program.ready()
    programs.push(program)
  }
  const stage = setStage(sandbox, programs)
  const { client } = stage
  const plan = await scenario.plan(stage)
  const baselines = await Promise.all(programs.map(Baseline.of))

  async function endPhase(title: string): Promise<void> {
    const holdings = await Promise.all(baselines.map((baseline) => baseline.regained()))
    await plan.audit?.()
    console.log(`  ${title}; then ${describeMemory(holdings)}`)
  }

  await drive(client.address, plan, usualClients, warmUpSeconds)
  const warm = await Promise.all(baselines.map((baseline) => baseline.fixHeap()))
  console.log(`  warmed up; then ${describeMemory(warm)}`)
  for (const clients of [usualClients, usualClients * 10]) {
    const checked = await drive(client.address, plan, clients, seconds)
    await endPhase(`${clients} clients: ${checked} right answers`)
  }
  await exceedLimits(client, plan)
  await endPhase('limits held')
  if (plan.finale) console.log(`  ${await plan.finale()}`)
}
