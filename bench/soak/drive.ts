// The load: a quarter each of normal, slow, stalled and aborting clients.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Address, Call } from './calls.ts'
import { Client, misbehave } from './clients.ts'
import type { Exchange, Misbehaviour, Plan } from './scenario.ts'

function inTurn<Item>(items: Item[], turn: number): Item {
  return items[turn % items.length] as Item
}

/** Resolves with the number of checks that passed, or rejects with the first that failed. */
export async function drive(
  address: Address,
  { exchanges, abandoned = [] }: Plan,
  clients: number,
  seconds: number,
): Promise<number> {
  let end = Date.now() + seconds * 1000
  let checked = 0
  const stalling = sleep(seconds * 1000)
  const rudely: (Call | Misbehaviour)[] = [...abandoned, ...exchanges.map(({ call }) => call)]

  async function seeThrough({ check }: Exchange, slow: boolean): Promise<void> {
    await check(new Client(address, slow))
    checked++
    // Without a pause, new connections would use up the machine's ports.
    await sleep(clients / 4)
  }
  function abandon(turn: number, until: Promise<unknown>): Promise<void> {
    const way = inTurn(rudely, turn)
    return typeof way === 'function' ? way(until) : misbehave(address, way, until)
  }
  const clientKinds: ((turn: number) => Promise<void>)[] = [
    (turn) => seeThrough(inTurn(exchanges, turn), false),
    (turn) => seeThrough(inTurn(exchanges, turn), true),
    (turn) => abandon(turn, stalling),
    (turn) => abandon(turn, sleep(Math.random() ** 2 * clients * 2)),
  ]

  const lanes = Array.from({ length: clients }, async (_, lane) => {
    for (let turn = Math.floor(lane / clientKinds.length); Date.now() < end; turn++) {
      await inTurn(clientKinds, lane)(turn)
    }
  })
  try {
    await Promise.all(lanes)
  } finally {
    // After a failure, the other lanes must not call a port that the server has given up.
    end = 0
    await Promise.allSettled(lanes)
  }
  // Those that leave go last. A check that publishes, say, would sweep away what they leaked.
  const leaving = sleep(200)
  await Promise.all(Array.from({ length: rudely.length * 5 }, (_, turn) => abandon(turn, leaving)))
  return checked
}
