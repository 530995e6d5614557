import type { Step } from '../blocks/types.ts'

const defines = /(?:^|[;&]\s+|^export )(\w+)(?:=(?:\$\(|\S*$|['"])|\(\))/gm
const writes = /(?:\s>\s*|\s-\w*[co]\s+)([\w.][\w./-]*)/g

/** The variables, functions and files that a command makes. */
function namesMadeBy(command: string): string[] {
  return [...command.matchAll(defines), ...command.matchAll(writes)].map(([, name = '']) => name)
}

/** How many of a block's first steps must have run for a command to have the names that it uses. */
export function stepsNeeded(command: string, steps: Step[]): number {
  const own = namesMadeBy(command)
  const words = new Set(command.match(/(?<![\w./-])[\w.][\w./-]*/g))
  for (const [, name = ''] of command.matchAll(/\$\{?(\w+)/g)) words.add(name)
  const makers = [...words]
    .filter((word) => !own.includes(word))
    .map((word) => steps.findIndex((step) => namesMadeBy(step.command).includes(word)))
  return Math.max(-1, ...makers) + 1
}
