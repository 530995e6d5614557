// What only the playground has: a recipe to start from, and a download that runs on real Node.

import type { Texts } from '../../../scripts/core/files/disk.ts'
import { importedPackages, withImports } from '../../../scripts/core/files/imports.ts'
import type { Makings } from '../../../scripts/core/kit/makings.ts'
import { messageOf } from '../../../scripts/core/text/errors.ts'
import { all, button } from '../dom.ts'
import { whenDownloaded } from '../lazy.ts'
import { downloadZip } from '../work/download.ts'
import type { PageState } from './page-state.ts'
import type { Bar } from './workbench-bar.ts'

const base = import.meta.env.BASE_URL
/** A recipe's zip has these around its code. */
const wrapping = /^(package\.json|tsconfig\.json|README\.md|LICENSE|\.gitignore)$/

async function get(path: string): Promise<Response> {
  const response = await fetch(base + path).catch(() => undefined)
  if (response?.ok) return response
  throw new Error(
    'A part of this page could not be downloaded. Check your connection and try again.',
  )
}

export function addPlayground(page: HTMLElement, state: PageState, bar: Bar): void {
  const form = all('.start-from', page)[0] as HTMLFormElement
  const [select, outcome] = [form.querySelector('select'), form.querySelector('output')]
  let makings: Makings | undefined

  async function startFrom(name: string): Promise<string> {
    const { inZip, sourceOf } = await whenDownloaded(import('../work/chosen-files.ts'))
    const zip = new File([await (await get(`recipes/${name}.zip`)).blob()], `${name}.zip`)
    const files: Texts = new Map()
    const leftOut: string[] = []
    for (const file of await inZip(zip)) {
      const path = file.name.slice(name.length + 1)
      if (wrapping.test(path)) continue
      await sourceOf(file).then(
        (text) => files.set(path, text),
        () => leftOut.push(path),
      )
    }
    const backup = await state.change({ type: 'replace', files: [...files] })
    return [
      `You now have the files of ${name}.`,
      backup && 'What you had is under Backups.',
      leftOut.length > 0 &&
        `Only source files are kept here, so these were left out: ${leftOut.join(', ')}.`,
    ]
      .filter(Boolean)
      .join(' ')
  }

  async function download(): Promise<void> {
    makings ??= (await (await get('playground/makings.json')).json()) as Makings
    await state.engine.load()
    const { kit, manifest, extras } = makings
    const files = withImports(new Map([...kit, ...state.texts]), state.texts.keys())
    const names = ['node', 'typescript', ...importedPackages(files)]
    const used = (versions: Record<string, string>): object =>
      Object.fromEntries(
        Object.entries(versions).filter(([name]) => names.includes(name.replace('@types/', ''))),
      )
    const own = {
      ...manifest,
      dependencies: used(manifest.dependencies),
      devDependencies: used(manifest.devDependencies),
    }
    const json = `${JSON.stringify(own, null, 2)}\n`
    downloadZip('my-server', new Map([...extras, ['package.json', json], ...files]))
    bar.notice.replaceChildren(
      'Unzip it, and in its folder run "npm install" and then "npm start".',
    )
  }

  form.addEventListener('submit', async (event) => {
    event.preventDefault()
    outcome?.replaceChildren(await startFrom(select?.value ?? '').catch(messageOf))
  })
  const failed = (error: unknown): void => bar.notice.replaceChildren(messageOf(error))
  bar.add(button('Download project', () => download().catch(failed)))
}
