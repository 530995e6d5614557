import { join } from 'node:path'
import { CookbookError } from '../core/text/errors.ts'

/** What each file in this folder exports. `run` resolves with the exit code. */
export interface Command {
  help: string
  run(args: string[]): Promise<number> | number
}

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text)
  throw new CookbookError(`--port takes a number from 0 to 65535, not "${text}".`)
}

export function inCi(): boolean {
  return !['', '0', 'false'].includes(process.env.CI ?? '')
}

/** Where the user typed the command. npm moves to the package's folder before it runs a script. */
export function typedIn(): string {
  const movedByNpm = process.env.npm_package_json === join(process.cwd(), 'package.json')
  return (movedByNpm && process.env.INIT_CWD) || process.cwd()
}
