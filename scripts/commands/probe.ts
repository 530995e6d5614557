import { helpFor, probe } from '../probe/probe.ts'
import { commandLine } from '../support/text.ts'
import { typedIn } from './command.ts'

export const help: string = helpFor('cookbook probe')

export function run(args: string[]): Promise<number> {
  // npm runs a script in the clone's folder, and --start's command belongs where it was typed.
  process.chdir(typedIn())
  return probe(args, {
    command: commandLine('probe', ' ').trimEnd(),
    site: 'http://localhost:4321/',
  })
}
