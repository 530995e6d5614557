// The handle under `createCipheriv` and `createDecipheriv`.
import { type Binary, bytesOf, fail, services } from '../support.ts'
import { AuthenticatedMode, chachaMode, gcmMode } from './authenticated.ts'
import { asBuffer, copyOf, type Secret } from './keys.ts'
import { BlockMode, counterMode, type Mode } from './modes.ts'
import { isKnown } from './openssl.ts'

interface Cipher {
  /** The shortest and longest IV that it takes. */
  ivBytes: [number, number]
  start(encrypts: boolean, key: Uint8Array, iv: Uint8Array): Mode
  allowsTag?(bytes: number): boolean
}

const ciphers: Record<string, Cipher> = {
  ecb: { ivBytes: [0, 0], start: (...args) => new BlockMode(...args) },
  cbc: { ivBytes: [16, 16], start: (...args) => new BlockMode(...args) },
  ctr: { ivBytes: [16, 16], start: (_encrypts, key, iv) => counterMode(key, iv) },
  gcm: {
    ivBytes: [1, 128],
    start: gcmMode,
    allowsTag: (bytes) => [4, 8, 12, 13, 14, 15, 16].includes(bytes),
  },
  'chacha20-poly1305': {
    ivBytes: [12, 12],
    start: chachaMode,
    allowsTag: (bytes) => bytes >= 1 && bytes <= 16,
  },
}

function cipherNamed(name: string): Cipher & { keyBytes: number } {
  if (!isKnown('Ciphers', name)) fail(Error, 'ERR_CRYPTO_UNKNOWN_CIPHER', 'Unknown cipher')
  const lower = name.toLowerCase()
  const aes = /^(?:id-)?aes-?(\d+)(?:-(.+))?$/.exec(lower)
  const cipher = ciphers[aes ? (aes[2] ?? 'cbc') : lower] ?? services.refuse(`The cipher ${name}`)
  return { ...cipher, keyBytes: Number(aes?.[1] ?? 256) / 8 }
}

const badTag = (bytes: number): never =>
  fail(TypeError, 'ERR_CRYPTO_INVALID_AUTH_TAG', `Invalid authentication tag length: ${bytes}`)

export class CipherBase {
  readonly #encrypts: boolean
  readonly #mode: Mode
  readonly #tagBytes: number
  /** OpenSSL lets ChaCha20-Poly1305 end without a tag to check. */
  readonly #needsTag: boolean
  #expectedTag: Uint8Array | undefined
  #ended = false

  constructor(
    encrypts: boolean,
    name: string,
    key: Secret,
    iv: Binary | null,
    tagBytes: number,
    ...variants: unknown[]
  ) {
    const { keyBytes, ivBytes, start, allowsTag } = cipherNamed(name)
    if (variants.some(Boolean)) services.refuse("A cipher's ctsMode or xtsStandard")
    const ivLength = iv?.byteLength ?? 0
    if (ivLength < ivBytes[0] || ivLength > ivBytes[1]) {
      fail(TypeError, 'ERR_CRYPTO_INVALID_IV', 'Invalid initialization vector')
    }
    this.#tagBytes = tagBytes === -1 ? 16 : tagBytes
    if (allowsTag && !allowsTag(this.#tagBytes)) badTag(tagBytes)
    const secret = copyOf(key)
    if (secret.length !== keyBytes)
      fail(RangeError, 'ERR_CRYPTO_INVALID_KEYLEN', 'Invalid key length')
    this.#encrypts = encrypts
    this.#needsTag = start === gcmMode && !encrypts
    this.#mode = start(encrypts, secret, copyOf(iv ?? ''))
  }

  update(data: Binary | string, encoding?: string): Buffer {
    if (this.#ended) throw new Error('Trying to add data in unsupported state')
    return asBuffer(this.#mode.update(bytesOf(data, encoding)))
  }

  final(): Buffer {
    if (this.#ended) fail(Error, 'ERR_CRYPTO_INVALID_STATE', 'Invalid state')
    this.#ended = true
    const output = this.#mode.final()
    const isForged = this.#expectedTag
      ? !this.#authenticated?.hasTag(this.#expectedTag)
      : this.#needsTag
    if (isForged) throw new Error('Unsupported state or unable to authenticate data')
    return asBuffer(output)
  }

  get #authenticated(): AuthenticatedMode | undefined {
    return this.#mode instanceof AuthenticatedMode ? this.#mode : undefined
  }

  setAutoPadding(pads: boolean): boolean {
    if (this.#mode instanceof BlockMode) this.#mode.pads = pads
    return !this.#ended
  }

  setAAD(data: Binary): boolean {
    return !this.#ended && Boolean(this.#authenticated?.addData(bytesOf(data)))
  }

  getAuthTag(): Buffer | undefined {
    const tag = this.#authenticated?.tag
    return tag && asBuffer(tag.subarray(0, this.#tagBytes))
  }

  setAuthTag(tag: Binary): boolean {
    if (this.#ended || this.#encrypts || this.#expectedTag || !this.#authenticated) return false
    if (tag.byteLength !== this.#tagBytes) badTag(tag.byteLength)
    this.#expectedTag = copyOf(tag)
    return true
  }
}
