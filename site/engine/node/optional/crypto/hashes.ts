// Hashes and HMAC.
import { hmac } from '@noble/hashes/hmac.js'
import { md5, sha1 } from '@noble/hashes/legacy.js'
import { sha224, sha256, sha384, sha512, sha512_224, sha512_256 } from '@noble/hashes/sha2.js'
import { sha3_224, sha3_256, sha3_384, sha3_512, shake128, shake256 } from '@noble/hashes/sha3.js'
import type { CHash } from '@noble/hashes/utils.js'
import { type Binary, bytesOf, fail, isBinary, services } from '../support.ts'
import { asResult, job } from './job.ts'
import { asBuffer, copyOf, type Secret } from './keys.ts'
import { isKnown, opensslError } from './openssl.ts'

/** By OpenSSL's name for each, without its punctuation. */
const algorithms = {
  md5,
  sha1,
  sha12: sha1,
  sha224,
  sha256,
  sha384,
  sha512,
  sha512224: sha512_224,
  sha512256: sha512_256,
  sha3224: sha3_224,
  sha3256: sha3_256,
  sha3384: sha3_384,
  sha3512: sha3_512,
  shake128,
  shake256,
} as Record<string, CHash>

const found = new Map<string, CHash>()

/** Undefined if the real Node has no such hash either. */
function find(name: string): CHash | undefined {
  if (!found.has(name) && isKnown('Hashes', name)) {
    const plain = name.toLowerCase().replace(/^(rsa|ssl3|id-.*with)-|withrsa.*|(?<=^sha)2-|\W/g, '')
    found.set(name, algorithms[plain] ?? services.refuse(`The hash ${name}`))
  }
  return found.get(name)
}

export function digestNamed(name: string): CHash {
  return find(name) ?? fail(TypeError, 'ERR_CRYPTO_INVALID_DIGEST', `Invalid digest: ${name}`)
}

/** Whether it gives as many bytes as it is asked for. */
export const isExtendable = (algorithm: unknown): boolean =>
  algorithm === shake128 || algorithm === shake256

interface State {
  update(bytes: Uint8Array): unknown
  digest(): Uint8Array
  clone(): State
  xof?(length: number): Uint8Array
}

function encoded(bytes: Uint8Array, encoding = ''): Buffer | string {
  return Buffer.isEncoding(encoding) ? asBuffer(bytes).toString(encoding) : asBuffer(bytes)
}

class Hash {
  readonly #algorithm: CHash
  readonly #state: State
  readonly #length: number
  #result: Uint8Array | undefined

  constructor(
    source: string | Hash,
    length?: number,
    _id?: number,
    _cache?: object,
    ...customs: unknown[]
  ) {
    if (customs.some(Boolean)) services.refuse('cSHAKE')
    const algorithm = typeof source === 'string' ? find(source) : source.#algorithm
    if (!algorithm) throw new Error('Digest method not supported')
    this.#algorithm = algorithm
    this.#state = typeof source === 'string' ? algorithm.create() : source.#state.clone()
    this.#length = length ?? algorithm.outputLen
    if (this.#length !== algorithm.outputLen && !isExtendable(algorithm)) {
      throw opensslError('not XOF or invalid length')
    }
  }

  update(data: Binary | string, encoding?: string): boolean {
    if (!this.#result) this.#state.update(bytesOf(data, encoding))
    return !this.#result
  }

  digest(encoding?: string): Buffer | string {
    // A stream that has ended can still be copied.
    const state = this.#state.clone()
    this.#result ??= (isExtendable(this.#algorithm) && state.xof?.(this.#length)) || state.digest()
    return encoded(this.#result, encoding)
  }
}

class Hmac {
  #state: State | undefined

  init(name: string, key: Secret): void {
    const algorithm = digestNamed(name)
    if (isExtendable(algorithm)) throw new Error('error:00000000:lib(0)::reason(0)')
    this.#state = hmac.create(algorithm, copyOf(key))
  }

  update(data: Binary | string, encoding?: string): boolean {
    return Boolean(this.#state?.update(bytesOf(data, encoding)))
  }

  digest(encoding?: string): Buffer | string {
    const result = this.#state?.digest() ?? new Uint8Array()
    this.#state = undefined
    return encoded(result, encoding)
  }
}

function oneShotDigest(
  name: string,
  id: number,
  cache: object,
  data: Binary | string,
  encoding: string,
  _encodingId: number,
  length?: number,
  ...customs: unknown[]
): Buffer | string {
  const algorithm = find(name)
  if (!algorithm) throw new Error(`Digest method ${name} is not supported`)
  if (length !== undefined && length !== algorithm.outputLen && !isExtendable(algorithm)) {
    throw new Error(`Output length ${length} is invalid for ${name}, which does not support XOF`)
  }
  const hash = new Hash(name, length, id, cache, ...customs)
  hash.update(data)
  return hash.digest(encoding)
}

export function areEqual(one: Uint8Array, other: Uint8Array): boolean {
  const differences = one.reduce((bits, byte, at) => bits | (byte ^ Number(other[at])), 0)
  return one.length === other.length && differences === 0
}

function timingSafeEqual(one: unknown, other: unknown): boolean {
  const [first, second] = [one, other].map((value, index) => {
    if (isBinary(value)) return bytesOf(value)
    const message = `The "buf${index + 1}" argument must be an instance of ArrayBuffer, Buffer, TypedArray, or DataView.`
    return fail(TypeError, 'ERR_INVALID_ARG_TYPE', message)
  }) as [Uint8Array, Uint8Array]
  if (first.length !== second.length) {
    fail(
      RangeError,
      'ERR_CRYPTO_TIMING_SAFE_EQUAL_LENGTH',
      'Input buffers must have the same byte length',
    )
  }
  return areEqual(first, second)
}

export const hashes = {
  Hash,
  Hmac,
  oneShotDigest,
  timingSafeEqual,
  getCachedAliases: () => Object.create(null),
  HashJob: job((name: string, data: Binary, bits?: number, ...customs: unknown[]) => {
    if (customs.some(Boolean)) services.refuse('cSHAKE')
    if (bits && bits % 8) services.refuse('A digest that ends within a byte')
    const hash = new Hash(name, bits && bits / 8)
    hash.update(data)
    return { now: () => asResult(hash.digest() as Buffer) }
  }),
  HmacJob: job((_mode: number, name: string, key: Secret, data: Binary, signature?: Binary) => {
    const computed = hmac(digestNamed(name), copyOf(key), bytesOf(data))
    const result = signature ? areEqual(computed, bytesOf(signature)) : asResult(computed)
    return { now: () => result }
  }),
}
