// The files of a zip or a folder, which are read only on request.
import {
  BlobReader,
  configure,
  Uint8ArrayWriter,
  ZipReader,
} from '@zip.js/zip.js/lib/zip-core-custom.js'
import { maxFileBytes } from '../../../scripts/core/files/disk.ts'
import { isSource } from '../../../scripts/core/files/source.ts'
import { asText } from '../../../scripts/core/text/encodings.ts'

configure({ useWebWorkers: false })

export interface ChosenFile {
  name: string
  size: number
  bytes(): Promise<Uint8Array>
}

export function inFolder(files: File[]): ChosenFile[] {
  return files.map((file) => ({
    name: file.webkitRelativePath,
    size: file.size,
    bytes: async () => new Uint8Array(await file.arrayBuffer()),
  }))
}

export async function inZip(zip: File): Promise<ChosenFile[]> {
  const reader = new ZipReader(new BlobReader(zip), { checkCrc32: true })
  const entries = await reader.getEntries().catch(() => {
    throw new Error(`Nothing was loaded: ${zip.name} is not a zip file, or is damaged.`)
  })
  return entries.flatMap((entry) =>
    entry.directory
      ? []
      : {
          // Some Windows tools write backslashes.
          name: entry.filename.replaceAll('\\', '/'),
          size: entry.uncompressedSize,
          bytes: () => entry.getData(new Uint8ArrayWriter()),
        },
  )
}

/** Rejects with why a project cannot have this file. */
export async function sourceOf({ name, size, bytes }: ChosenFile): Promise<string> {
  if (!isSource(name)) throw new Error('it is not a source file')
  if (size > maxFileBytes) throw new Error('it is over 1 MiB')
  const content = await bytes().catch(() => {
    throw new Error('it is damaged, or cannot be read')
  })
  const text = asText(content)
  if (text === undefined) throw new Error('it is not valid UTF-8. Save it again as UTF-8')
  return text
}
