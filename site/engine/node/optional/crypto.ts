// The binding under `node:crypto` and the Web Crypto API: all that works with a secret key or none.
import type { Services } from '../services.ts'
import { CipherBase } from './crypto/cipher.ts'
import { derivations } from './crypto/derivations.ts'
import { hashes } from './crypto/hashes.ts'
import { asymmetric, keys } from './crypto/keys.ts'
import { random } from './crypto/random.ts'
import { webCiphers } from './crypto/web-ciphers.ts'
import { services } from './support.ts'

const certificates = 'Working with certificates'

/** The binding's functions that are refused, under the name that the refusal gives them. */
const refused: Record<string, string> = {
  [asymmetric]: `publicEncrypt privateDecrypt privateEncrypt publicDecrypt ECDH ECDHConvertKey
    getCurves EcKeyPairGenJob NamedKeyPairGenJob RsaKeyPairGenJob DsaKeyPairGenJob RSACipherJob Sign
    SignJob Verify KEMEncapsulateJob KEMDecapsulateJob`,
  'Diffie-Hellman key exchange': 'DiffieHellman DiffieHellmanGroup DhKeyPairGenJob DHBitsJob',
  [certificates]: `parseX509 parsePKCS12 certVerifySpkac certExportPublicKey
    certExportChallenge`,
  'Finding and testing primes': 'RandomPrimeJob CheckPrimeJob',
  Argon2: 'Argon2Job',
  'crypto.createMac': 'Mac getCachedMacAliases',
  'crypto.getCipherInfo': 'getCipherInfo',
  KMAC: 'KmacJob',
  TurboSHAKE: 'TurboShakeJob',
  KangarooTwelve: 'KangarooTwelveJob',
}

export function create(given: Services): object {
  Object.assign(services, given)
  const refusals = Object.entries(refused).flatMap(([what, names]) =>
    names.split(/\s+/).map((name) => [name, given.refusal(what)]),
  )
  return {
    ...Object.fromEntries(refusals),
    ...derivations,
    ...hashes,
    ...keys,
    ...random,
    ...webCiphers,
    CipherBase,
    // These answer as the real Node does, so that what is missing is refused rather than unknown.
    getHashes: () => given.constantOf('crypto', 'Hashes'),
    getCiphers: () => given.constantOf('crypto', 'Ciphers'),
    getMacs: () => given.constantOf('crypto', 'Macs'),
    isKeyAlgorithmAvailable: () => true,
    // Node 26.10 asks this as it loads.
    getPqcKeyTypes: () => [],
    getFipsCrypto: () => 0,
    getFipsCryptoGeneration: () => 0,
    secureHeapUsed: () => undefined,
    createX509CertificateClass: (define: (Base: object) => unknown) =>
      define(given.refusal(certificates)),
    isX509Certificate: () => false,
  }
}
