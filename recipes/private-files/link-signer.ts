// The `signer` that privateFiles needs: new LinkSigner(key), where the key is
// 64 hex digits.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto'

/** One user's leave to download one file until a time, in milliseconds. */
export interface Grant {
  fileId: string
  user: string
  expires: number
}

const CIPHER = 'aes-256-gcm'
const NONCE_BYTES = 12
const TAG_BYTES = 16

/** Turns grants into tokens that only the key can read, make or alter. */
export class LinkSigner {
  readonly #key: Buffer

  /** Use the key for nothing else, or other tokens could pass for links. */
  constructor(hexKey: string) {
    if (!/^[\da-f]{64}$/i.test(hexKey)) {
      throw new Error(
        'The link key must be 64 hex digits: openssl rand -hex 32',
      )
    }
    this.#key = Buffer.from(hexKey, 'hex')
  }

  // #region sign
  sign({ fileId, user, expires }: Grant): string {
    // New each time: a repeated nonce would let tokens be forged.
    const nonce = randomBytes(NONCE_BYTES)
    const cipher = createCipheriv(CIPHER, this.#key, nonce)
    const text = JSON.stringify([fileId, user, expires])
    const sealed = Buffer.concat([cipher.update(text), cipher.final()])
    const tag = cipher.getAuthTag()
    return Buffer.concat([nonce, sealed, tag]).toString('base64url')
  }
  // #endregion

  /** The grant, expired or not, if this key made exactly this token. */
  verify(token: string): Grant | undefined {
    const bytes = Buffer.from(token, 'base64url')
    // The decoder forgives stray characters, but a link has one spelling.
    if (bytes.toString('base64url') !== token) return undefined
    if (bytes.length <= NONCE_BYTES + TAG_BYTES) return undefined

    const nonce = bytes.subarray(0, NONCE_BYTES)
    const decipher = createDecipheriv(CIPHER, this.#key, nonce)
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES))
    const text = decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES))
    try {
      decipher.final() // Checks the tag. Until then the text proves nothing.
    } catch {
      return undefined
    }
    const [fileId, user, expires] = JSON.parse(text.toString())
    return { fileId, user, expires }
  }
}
