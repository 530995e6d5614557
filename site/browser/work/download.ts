// Part of the page itself: the reader may need it just when the network has gone.
import { strToU8, zipSync } from 'fflate'
import type { Texts } from '../../../scripts/core/files/disk.ts'
import { element } from '../dom.ts'

export const workspaceName = 'cookbook-workspace'

/** Has the browser save these files, in a folder, as a zip of the same name. */
export function downloadZip(folder: string, files: Texts): void {
  const entries = [...files].map(([path, text]) => [`${folder}/${path}`, strToU8(text)])
  const bytes = zipSync({ [`${folder}/`]: new Uint8Array(), ...Object.fromEntries(entries) })
  const href = URL.createObjectURL(new Blob([bytes], { type: 'application/zip' }))
  Object.assign(element('a'), { href, download: `${folder}.zip` }).click()
}
