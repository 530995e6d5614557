// @ts-check
// Both go through a shell, which finds npm.cmd on Windows.
import { execSync, spawnSync } from 'node:child_process'

const everything = '--include=dev --include=optional --ignore-scripts --no-audit --no-fund'

/**
 * @param {string} cwd
 * @returns {boolean} Whether it worked.
 */
export function npmCi(cwd, moreFlags = '') {
  // The host's Node is too old for some packages, and npm would warn about each, but they run on
  // the Node that comes with them.
  const command = `npm ci ${everything} --loglevel=error ${moreFlags}`
  return spawnSync(command, { cwd, shell: true, stdio: ['ignore', 2, 2] }).status === 0
}

/** @param {string} cwd */
export function npmRegistry(cwd) {
  return execSync('npm config get registry', { cwd, encoding: 'utf8' }).trim().replace(/\/$/, '')
}
