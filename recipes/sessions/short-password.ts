import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'

// N, r and p set how much work a hash takes. maxmem allows it the memory.
const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 64 * 1024 * 1024 }

function hashOf(password: string, salt: Buffer): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password, salt, 32, COST, (error, hash) => {
      if (error) reject(error)
      else resolve(hash)
    })
  })
}

// At sign-up, store the salt and the hash, and forget the password.
const salt = randomBytes(16)
const stored = await hashOf('blue-kettle-song', salt)
console.log(`Stored ${stored.toString('hex')}`)

// At login, hash what the user typed with the same salt, and compare.
const typed = await hashOf(process.argv[2] ?? '', salt)
console.log(timingSafeEqual(typed, stored) ? 'Welcome' : 'Wrong password')
