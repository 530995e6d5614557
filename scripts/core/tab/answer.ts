// What either engine does with a page's request.

import type { Block } from '../blocks/types.ts'
import type { Copy } from '../files/copy.ts'
import { withImports } from '../files/imports.ts'
import type { RunEvent } from '../terminals/run-block.ts'
import type { CheckResult, Request, Restart, Solution } from './protocol.ts'
import type { TabRunner } from './tab-runner.ts'

/** All that differs between the engines. */
export interface Tab {
  copy: Copy
  runner: TabRunner
  blocks: Block[]
  check(signal: AbortSignal): Promise<CheckResult>
  hint(): unknown
  solution(): Solution
}

export function answer(request: Request, tab: Tab, onEvent: (event: RunEvent) => void): unknown {
  const { copy, runner } = tab
  function withoutServers<Result>(result: Result): Result {
    runner.rest() // They have the files as they were.
    return result
  }
  switch (request.type) {
    case 'start':
      return runner.warm(blockAt(tab, request.block).server)
    case 'run': {
      const { command, isFresh } = request
      const block = blockAt(tab, request.block)
      if (command === undefined) return runner.run(block, onEvent)
      return runner.explore(block, command, onEvent, isFresh)
    }
    case 'visit':
      return runner.visit(blockAt(tab, request.block), onEvent)
    case 'socket':
      return runner.useSocket(request)
    case 'stop':
      return runner.stop()
    case 'save':
      return copy.save(request.path, request.text, request.base, request.overwrite)
    case 'restart':
      return restart(tab, request.path)
    case 'add':
      return withoutServers(copy.add(request.path))
    case 'remove':
      return withoutServers(copy.remove(unlessEntry(tab, request.path)))
    case 'rename':
      return withoutServers(copy.rename(unlessEntry(tab, request.path), request.to))
    case 'reset':
      return withoutServers(copy.reset())
    case 'replace':
      return withoutServers(copy.replace(new Map(request.files)))
    case 'backups':
      return copy.backups()
    case 'restore':
      return withoutServers(copy.restore(request.folder))
    case 'check':
      return runner.exclusively((signal) => tab.check(signal))
    case 'hint':
      return tab.hint()
    case 'solution':
      return tab.solution()
  }
}

/** Starts the server that uses a file. One that is no module may be read by any. */
async function restart({ copy, runner, blocks }: Tab, path: string): Promise<Restart> {
  const files = copy.files()
  const entries = ['server.ts', ...blocks.map(({ server }) => server)]
  const uses = (entry: string): boolean =>
    !path.endsWith('.ts') || withImports(files, [entry]).has(path)
  const entry = entries.includes(path) ? path : entries.find(uses)
  return { entry, problems: entry ? await runner.restart(entry) : [] }
}

function unlessEntry({ blocks }: Tab, path: string): string {
  if (!blocks.some(({ server }) => server === path)) return path
  throw new Error(`${path} must stay, under that name, because Run starts it.`)
}

function blockAt({ blocks }: Tab, index: number): Block {
  const block = blocks[index]
  if (!block) throw new Error('The page has changed since it was loaded. Reload it.')
  return block
}
