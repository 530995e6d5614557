// One session's machine: a disk with the recipe on it, a network, and the programs.
import type { ToProcess } from '../node/messages.ts'
import { curl } from '../programs/curl/curl.ts'
import { tools } from '../programs/tools/index.ts'
import { bash } from '../shell/bash.ts'
import type { Address, Connection } from '../system/addresses.ts'
import { Disk } from '../system/disk.ts'
import { System } from '../system/system.ts'
import type { Program } from '../system/task.ts'
import { connect } from './connection.ts'
import type { Setup } from './messages.ts'
import { Network } from './network.ts'

/** What the machine needs of a `NodeWorker`. */
interface RunningNode {
  readonly hasSockets: boolean
  readonly written: Promise<unknown>
  post(message: ToProcess): void
  idle(): Promise<void>
}

/** The longest that a client waits for busy processes before it connects. */
const patienceMs = 100

export class Machine {
  readonly setup: Setup
  readonly system: System
  readonly network = new Network()
  readonly workers = new Set<RunningNode>()
  /** Gets an asset from the page, or the reason why it could not be had. */
  readonly load: (name: string) => Promise<Blob | string>

  constructor(setup: Setup, load: Machine['load'], nodeProgram: (machine: Machine) => Program) {
    this.setup = setup
    this.load = load
    const programs = new Map(
      Object.entries({ ...tools, bash, sh: bash, curl, node: nodeProgram(this) }),
    )
    const disk = filledDisk(setup)
    this.system = new System({ disk, programs, connect: (to, signal) => this.#connect(to, signal) })
    disk.onChange = (change, time) => this.tellWorkers({ type: 'disk', change, time })
    this.network.onPortsChange = () =>
      this.tellWorkers({ type: 'ports', ports: this.network.ports })
  }

  tellWorkers(message: ToProcess, except?: RunningNode): void {
    for (const worker of this.workers) if (worker !== except) worker.post(message)
  }

  /**
   * A real curl takes milliseconds to start, in which a server hears that the last client has left.
   * This one takes none, so it lets the servers catch up first.
   */
  async #connect(to: Address, signal: AbortSignal): Promise<Connection> {
    const servers = [...this.workers].filter((worker) => worker.hasSockets)
    const patience = new Promise((resolve) => setTimeout(resolve, patienceMs))
    await Promise.race([Promise.all(servers.map((worker) => worker.idle())), patience])
    return connect(this.network, to, signal)
  }
}

function filledDisk({ folder, files }: Setup): Disk {
  const disk = new Disk()
  for (const path of [folder, '/tmp']) disk.mkdirAll(path)
  const all = new Map(files).set('../package.json', '{ "type": "module" }\n')
  for (const [name, content] of all) {
    const path = `${folder}/${name}`
    disk.mkdirAll(path.slice(0, path.lastIndexOf('/')))
    disk.writeFile(path, typeof content === 'string' ? new TextEncoder().encode(content) : content)
  }
  return disk
}
