import type { IncomingMessage } from 'node:http'
import { HttpError } from './http-error.ts'

const MAX_BELOW = 1_000_000_000

/** Trial division: slow on purpose, to stand in for your own CPU work. */
export function countPrimes(below: number): number {
  let count = 0
  for (let n = 2; n < below; n++) if (isPrime(n)) count++
  return count
}

function isPrime(n: number): boolean {
  for (let divisor = 2; divisor * divisor <= n; divisor++) {
    if (n % divisor === 0) return false
  }
  return true
}

export function readBelow({ url = '' }: IncomingMessage): number {
  const below = new URLSearchParams(url.split('?')[1]).get('below') ?? ''
  if (/^\d+$/.test(below) && Number(below) <= MAX_BELOW) return Number(below)
  throw new HttpError(400, `below must be a whole number up to ${MAX_BELOW}`)
}
