// Builds the engine on a thread of its own, while Astro builds the pages. Each message is
// answered with the engine for the recipes as they are then.
import { parentPort } from 'node:worker_threads'
import type { ProjectIndex } from '../project.ts'
import { buildAssets } from './assets.ts'
import { buildEditorTypes } from './editor-types.ts'
import { allProjects, describeProjects, packagesToShip } from './projects.ts'

export interface BuiltEngine {
  index: ProjectIndex
  /** Files of the site, by their paths under its base. */
  output: Map<string, string | Uint8Array>
  /** The files of other people's code that went into them. */
  inputs: string[]
}

const [assets, types] = await Promise.all([
  buildAssets(packagesToShip()),
  buildEditorTypes(allProjects()),
])

parentPort?.on('message', () => {
  const { index, output } = describeProjects(assets, types)
  const inputs = [...assets.inputs, ...types.inputs]
  const built: BuiltEngine = { index, inputs, output: new Map([...assets.output, ...output]) }
  parentPort?.postMessage(built)
})
