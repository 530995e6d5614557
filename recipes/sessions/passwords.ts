import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'
import pLimit from 'p-limit'
import { HttpError } from './http-error.ts'

/** One of OWASP's recommended settings. Each hash takes 32 MiB. */
const COST = { N: 2 ** 15, r: 8, p: 3 }
const MAX_MEMORY_BYTES = 256 * 1024 * 1024
const HASH_BYTES = 32
const FORMAT = /^scrypt:(\d+):(\d+):(\d+):([\w-]{22}):([\w-]{43})$/

// Node has four threads for hashing, files and DNS together. Leave it two.
const limit = pLimit(2)
const MAX_WAITING = 16

function derive(password: string, salt: string, cost = COST): Promise<Buffer> {
  if (limit.pendingCount >= MAX_WAITING) {
    const headers = { 'Retry-After': '1' }
    throw new HttpError(503, 'Too many logins at once', { headers })
  }
  // One keyboard types é as one character, and another as two.
  const text = password.normalize('NFC')
  const options = { ...cost, maxmem: MAX_MEMORY_BYTES }
  return limit(() => {
    return new Promise<Buffer>((resolve, reject) => {
      scrypt(text, salt, HASH_BYTES, options, (error, hash) =>
        error ? reject(error) : resolve(hash),
      )
    })
  })
}

/** The text to store. It holds the cost, so that you can raise it later. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url')
  const hash = (await derive(password, salt)).toString('base64url')
  return ['scrypt', COST.N, COST.r, COST.p, salt, hash].join(':')
}

/** Pass undefined for an unknown user. Rejects with a 503 when full. */
export async function verifyPassword(
  password: string,
  stored: string | undefined,
): Promise<boolean> {
  if (stored === undefined) {
    // A quick refusal would tell a stranger which names have accounts.
    await hashPassword(password)
    return false
  }
  const [, N, r, p, salt, hash] = stored.match(FORMAT) ?? []
  if (!salt || !hash) throw new Error('The stored password hash is damaged')
  const cost = { N: Number(N), r: Number(r), p: Number(p) }
  const actual = await derive(password, salt, cost)
  return timingSafeEqual(actual, Buffer.from(hash, 'base64url'))
}
