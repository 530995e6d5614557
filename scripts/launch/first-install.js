// @ts-check
// The lock file names no registry, so npm would download each package's list of releases only to
// learn where its tarball is. That is a third of an install's bytes, and a quarter of its time.
import { copyFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { npmCi, npmRegistry } from './npm.js'

/**
 * Installs from a copy of the lock file that has each tarball's usual address.
 * @param {string} root A checkout without `node_modules`.
 * @returns {boolean} False if that did not work, as with a registry that has other addresses.
 */
export function installByAddress(root) {
  const stage = join(root, '.cache/install')
  try {
    mkdirSync(stage, { recursive: true })
    copyFileSync(join(root, 'package.json'), join(stage, 'package.json'))
    const lock = readFileSync(join(root, 'package-lock.json'), 'utf8')
    writeFileSync(join(stage, 'package-lock.json'), withAddresses(lock, npmRegistry(root)))
    // The addresses must not find their way back into the real lock file.
    if (!npmCi(stage, '--omit-lockfile-registry-resolved --fetch-retries=0')) return false
    renameSync(join(stage, 'node_modules'), join(root, 'node_modules'))
    return true
  } catch (error) {
    console.error(/** @type {Error} */ (error).message)
    return false
  } finally {
    rmSync(stage, { recursive: true, force: true })
  }
}

/**
 * @param {string} lockText
 * @param {string} registry
 */
function withAddresses(lockText, registry) {
  const lock = JSON.parse(lockText)
  for (const [path, entry] of Object.entries(lock.packages)) {
    if (path === '') continue
    // Only a package that is installed under an alias has a name.
    const name = entry.name ?? path.split('node_modules/').at(-1)
    entry.resolved ??= `${registry}/${name}/-/${name.split('/').at(-1)}-${entry.version}.tgz`
  }
  return JSON.stringify(lock)
}
