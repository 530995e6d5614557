// @ts-check
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { installByAddress } from './first-install.js'
import { npmCi } from './npm.js'

const root = fileURLToPath(new URL('../..', import.meta.url))

/**
 * @param {string} lockFile
 * @returns {Record<string, { version?: string, optional?: boolean, devOptional?: boolean }>}
 */
function packagesIn(lockFile) {
  const path = join(root, lockFile)
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {}
}

/** Whether node_modules matches the lock file. An installed package has no lock file. */
export function isUpToDate() {
  const installed = packagesIn('node_modules/.package-lock.json')
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional, devOptional }]) =>
      path === '' ||
      (installed[path] ? installed[path].version === version : optional || devOptional),
  )
}

export function installIfNeeded() {
  if (isUpToDate()) return

  console.error('Installing packages and Node 26 into node_modules. This happens once.')
  if (!existsSync(join(root, 'node_modules'))) {
    if (installByAddress(root)) return
    console.error('Trying again, and asking the registry where each package is.')
  }
  if (!npmCi(root)) throw new Error('"npm ci" failed. Mend what it reports above, and try again.')
}
