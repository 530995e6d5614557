import { hash, randomBytes, timingSafeEqual } from 'node:crypto'

/** Who is calling, and what they may do. */
export interface Caller {
  id: string
  scopes: string[]
  /** When their token stops working, in milliseconds since 1970. */
  expiresAt?: number
}

export interface Account extends Caller {
  /** From `hashSecret`. The secret itself is stored nowhere. */
  secretHash: Buffer
}

export function newSecret(): string {
  return randomBytes(32).toString('base64url')
}

/** A fast hash suits long random secrets only. Passwords need scrypt. */
export function hashSecret(secret: string): Buffer {
  return hash('sha256', secret, 'buffer')
}

export function matches(secret: string, secretHash: Buffer): boolean {
  // timingSafeEqual throws on unequal lengths. Hashes all have one length.
  return timingSafeEqual(hashSecret(secret), secretHash)
}

const NOBODY = hashSecret(newSecret())

export class Accounts<Kind extends Account = Account> {
  readonly #byId: Map<string, Kind>

  constructor(accounts: Kind[]) {
    this.#byId = new Map(accounts.map((account) => [account.id, account]))
  }

  check(id: string, secret: string): Kind | undefined {
    const account = this.#byId.get(id)
    // An unknown id costs the same work as a wrong secret.
    return matches(secret, account?.secretHash ?? NOBODY) ? account : undefined
  }

  /** An API key is `id.secret`, so an id must have no dot. */
  checkKey(key: string): Kind | undefined {
    const [id = '', ...secret] = key.split('.')
    return this.check(id, secret.join('.'))
  }
}
