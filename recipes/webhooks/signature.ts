// Signatures by the Standard Webhooks specification, version 1.
import { createHmac, timingSafeEqual } from 'node:crypto'

/** A short key could be guessed, and an empty one would let anyone sign. */
const MIN_KEY_BYTES = 16

export interface Signed {
  id: string
  /** Seconds since 1970, as the header spells them. */
  timestamp: string
  body: Buffer | string
}

/** The key in a secret, which is base64, with or without `whsec_` in front. */
export function keyOf(secret: string): Buffer {
  // Supabase puts `v1,` before that.
  const base64 = secret.trim().replace(/^(v1,)?whsec_/, '')
  const key = Buffer.from(base64, 'base64')
  if (/^[\w+/-]+=*$/.test(base64) && key.length >= MIN_KEY_BYTES) return key
  throw new TypeError(`A secret is ${MIN_KEY_BYTES} bytes or more, in base64`)
}

// #region any
export function sign(key: Buffer, { id, timestamp, body }: Signed): string {
  const hmac = createHmac('sha256', key).update(`${id}.${timestamp}.`)
  return `v1,${hmac.update(body).digest('base64')}`
}

/** Whether any signature in the header was made with any of the keys. */
export function isSigned(
  keys: Buffer[],
  message: Signed,
  header: string,
): boolean {
  const offered = header.split(' ').map((signature) => Buffer.from(signature))
  return keys.some((key) => {
    const right = Buffer.from(sign(key, message))
    // timingSafeEqual throws if the lengths differ.
    return offered.some(
      (given) => given.length === right.length && timingSafeEqual(given, right),
    )
  })
}
// #endregion
