// Bounds on scripts that real bash would run until the machine was out of memory or stack.
import { Unavailable } from '../system/errors.ts'

const limits = {
  text: [2 ** 24, 'A shell value or command over 16 MiB'],
  variables: [2 ** 26, 'Keeping over 64 MiB in shell variables'],
  items: [1e6, 'A list of over 1,000,000 items'],
  depth: [1000, 'Nesting over 1,000 calls'],
  steps: [1e6, 'Arithmetic of over 1,000,000 steps'],
} as const

export function limit(what: keyof typeof limits, amount: number): void {
  const [most, description] = limits[what]
  if (amount > most) throw new Unavailable(description)
}
