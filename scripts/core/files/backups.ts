import type { Disk } from './disk.ts'

/** Backups in these hold several projects, each under its own path. */
const mixedFolders = ['backups/before-loading/', 'backups/unstored/']

/** A new folder among the backups, named by the time in UTC. */
export function backupFolder(of: string): string {
  const time = new Date().toISOString().slice(0, 19).replaceAll(':', '-')
  return `backups/${of}/${time}-${Math.random().toString(16).slice(2, 6)}/`
}

/** When a backup was made, as ISO 8601, if its folder's name says so. */
export function timeOf(folder: string): string {
  const [, day, clock] = /(\d{4}-\d\d-\d\d)T(\d\d-\d\d-\d\d)/.exec(folder) ?? []
  return clock ? `${day}T${clock.replaceAll('-', ':')}Z` : ''
}

/** The folders that hold a backup of a project, newest first. */
export function backupsOf(disk: Disk, project: string): string[] {
  const inside = (parent: string): string[] =>
    disk.foldersIn(parent).map((name) => `${parent}${name}/`)
  const mixed = mixedFolders
    .flatMap(inside)
    .map((folder) => `${folder}${project}/`)
    .filter((folder) => disk.list(folder).size > 0)
  const all = [...inside(`backups/${project}/`), ...mixed]
  return all.sort((a, b) => timeOf(b).localeCompare(timeOf(a)))
}
