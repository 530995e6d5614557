import { isBorrowed, rootsAmong, type Texts } from '../../../scripts/core/files/disk.ts'
import { withImports } from '../../../scripts/core/files/imports.ts'
import { isSource } from '../../../scripts/core/files/source.ts'
import type { Limits } from '../../../scripts/core/terminals/limits.ts'
import { Terminals } from '../../../scripts/core/terminals/terminals.ts'
import { compilerAsset, startAssets, triggeredBy, typescriptAsset, withNeeds } from '../assets.ts'
import { home } from '../kernel/messages.ts'
import type { ShippedFile, ShippedProject } from '../project.ts'
import { toArray } from '../system/bytes.ts'
import type { Downloads } from './downloads.ts'
import { startKernel } from './frame.ts'
import { FramePlace } from './frame-place.ts'

export interface TerminalsOptions {
  project: ShippedProject
  /** The reader's own files, which stand in for all the shipped ones that can be edited. */
  own: Texts
  entry: string
  limits: Limits
  downloads: Downloads
  signal?: AbortSignal
}

/** The browser's counterpart of `Session.start`. */
export async function openTerminals(options: TerminalsOptions): Promise<Terminals> {
  const { project, own, entry, limits, downloads, signal } = options
  const { manifest } = project
  async function load(name: string): Promise<Blob> {
    const asset = Object.hasOwn(manifest, name) ? manifest[name] : undefined
    if (!asset) throw new Error('There is no such part of the engine.')
    return downloads.get(asset.url, asset.bytes)
  }
  const files = filesToRun(project, own)
  // Now rather than on demand, so that a slow connection does not count against the server's time.
  const needed = withNeeds([...startAssets, ...foreseeNeeds(project, files, entry)], manifest)
  const [kernel, process, core] = (await Promise.all(needed.map(load))) as [Blob, Blob, Blob]

  const ports = Object.entries(project.ports).map(([name, port]) => [name, String(port)])
  const setup = {
    folder: `${home}/${project.name}`,
    files: files,
    env: {
      PATH: '/usr/bin',
      HOME: home,
      TMPDIR: home,
      TZ: 'UTC',
      LC_ALL: 'C',
      NO_COLOR: '1',
      ...Object.fromEntries(ports),
    },
    prepared: new Map(
      project.files.flatMap(({ text, prepared }) => (prepared ? [[text, prepared]] : [])),
    ),
    manifest,
    process,
    core,
  }
  const place = new FramePlace(await startKernel(kernel), setup, load)
  place.isPlain = Boolean(project.isPlain)
  return new Terminals(place, entry, limits).ready(signal)
}

/** The reader's files, what they borrow, and the shipped files that nobody can edit. */
export function filesToRun(
  { files }: ShippedProject,
  own: Texts,
): Map<string, string | Uint8Array> {
  const fixed = files.filter(
    ({ path, isBinary }) => isBinary || isBorrowed(path) || !isSource(path),
  )
  const all = new Map<string, string | Uint8Array>([
    ...fixed.map(
      ({ path, text, isBinary }) => [path, isBinary ? toArray(atob(text)) : text] as const,
    ),
    ...own,
  ])
  return withImports(all, rootsAmong(all.keys()))
}

/** What the server will ask for. Programs that a command starts ask for theirs as they start. */
function foreseeNeeds(
  project: ShippedProject,
  files: Map<string, string | Uint8Array>,
  entry: string,
): string[] {
  const unedited = (path: string): ShippedFile | undefined =>
    project.files.find((file) => file.path === path && file.text === files.get(path))
  const named = [...withImports(files, [entry]).keys()]
  // The build's list leaves out what is imported only for its types.
  const paths = (named.every(unedited) && unedited(entry)?.behind) || named
  return paths.flatMap(
    (path) =>
      unedited(path)?.prepared?.needs ?? [
        compilerAsset,
        typescriptAsset,
        ...triggeredBy(String(files.get(path)), project.manifest),
      ],
  )
}
