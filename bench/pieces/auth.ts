import { createHmac, createSecretKey } from 'node:crypto'
import type { Request } from 'express-jwt'
import { AccessTokens } from '../../recipes/auth/access-tokens.ts'
import { requireScope } from '../../recipes/auth/require-scope.ts'
import { behind } from '../middleware.ts'
import type { Piece } from '../piece.ts'

const key = Buffer.alloc(32, 'Only for this benchmark')
const [issuer, audience] = ['https://auth.example.com', 'https://api.example.com']

const sign = (text: string): string => createHmac('sha256', key).update(text).digest('base64url')
const encode = (value: object): string => Buffer.from(JSON.stringify(value)).toString('base64url')

function bearer(serial: number): string {
  const exp = Math.floor(Date.now() / 1000) + 86_400
  const claims = {
    sub: 'shop',
    scope: 'read write',
    iss: issuer,
    aud: audience,
    exp,
    jti: `${serial}`,
  }
  const text = `${encode({ alg: 'HS256' })}.${encode(claims)}`
  return `Bearer ${text}.${sign(text)}`
}

/** More than the recipe remembers. */
const manyTokens = (): string[] => Array.from({ length: 30_000 }, (_, serial) => bearer(serial))

export default {
  workloads: [
    { title: 'A token that is used again' },
    { title: 'A new token each time', varying: { header: 'Authorization', values: manyTokens } },
  ].map((workload) => ({
    ...workload,
    target: 1,
    size: 0,
    connections: 32,
    path: '/',
    headers: { Authorization: bearer(0) },
    expected: 'shop',
  })),
  listeners: {
    recipe() {
      const tokens = new AccessTokens({ key, issuer, audience })
      return requireScope((_req, res, { id }) => res.end(id), {
        scope: 'read',
        identify: (token) => tokens.verify(token),
      })
    },
    async 'express-jwt'() {
      const { expressjwt } = await import('express-jwt')
      // Given plain bytes, it would try at each request to read them as a public key.
      const secret = createSecretKey(key)
      const middleware = expressjwt({ secret, algorithms: ['HS256'], issuer, audience })
      return behind(middleware, ({ auth }: Request, res) => {
        if (auth?.scope.split(' ').includes('read')) res.end(auth.sub)
        else res.writeHead(403).end()
      })
    },
    bare: () => (req, res) => {
      const [head, claims = '', signature] = (req.headers.authorization ?? '').slice(7).split('.')
      if (signature !== sign(`${head}.${claims}`)) return res.writeHead(401).end()
      return res.end(JSON.parse(Buffer.from(claims, 'base64url').toString()).sub)
    },
  },
} satisfies Piece
