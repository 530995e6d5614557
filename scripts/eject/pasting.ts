import type { Block } from '../core/blocks/types.ts'

/** A block's commands, as they are printed for a reader to enter. */
export function commandsOf({ steps }: Block): string[] {
  return steps.map(({ command }) => command)
}

/** What to tell the reader first, if these commands would not work when pasted as one piece. */
export function pastingAdvice({ steps, exit }: Block): string | undefined {
  const advice = [
    steps.slice(0, -1).some(({ background }) => background) &&
      'Enter these one at a time, and wait for the output of each. A command that ends in & goes on in the background, so pasted together they would race.',
    exit !== undefined && 'These stop the server. Start it again afterwards.',
  ]
  return advice.filter(Boolean).join(' ') || undefined
}
