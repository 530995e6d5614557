// Downloads that check permission, and links to them that expire:
// createServer(privateFiles({ signer, identify, findReadable }))
import type { IncomingMessage } from 'node:http'
import { attach, type PrivateFile } from './attach.ts'
import { createRouter } from './create-router.ts'
import { HttpError } from './http-error.ts'
import type { LinkSigner } from './link-signer.ts'
import type { Listener } from './listener.ts'
import { mountPath } from './mount-path.ts'

type Lookup<T> = T | undefined | Promise<T | undefined>

export interface PrivateFilesOptions {
  signer: LinkSigner
  /** Who sent this request, if anyone is signed in. */
  identify(req: IncomingMessage): Lookup<string>
  /** The file with this id, but only if this user may read it. */
  findReadable(user: string, fileId: string): Lookup<PrivateFile>
  /** The WWW-Authenticate header of a 401. Default `Bearer`. */
  challenge?: string
  /** The longest life of a link, and the usual one. Default 300. */
  maxSeconds?: number
}

/** Answers `/files/:id`, `POST /files/:id/links` and `/links/:token`. */
export function privateFiles({
  signer,
  identify,
  findReadable,
  challenge = 'Bearer',
  maxSeconds = 300,
}: PrivateFilesOptions): Listener {
  // #region check
  async function signedIn(req: IncomingMessage): Promise<string> {
    const user = await identify(req)
    if (user) return user
    const headers = { 'WWW-Authenticate': challenge }
    throw new HttpError(401, 'Sign in first', { headers })
  }

  async function readable(user: string, fileId: string): Promise<PrivateFile> {
    const file = await findReadable(user, fileId)
    // Not 403, which would tell a stranger that the file exists.
    if (!file) throw new HttpError(404, 'No such file')
    return file
  }

  const router = createRouter()

  router.on('GET', '/files/:id', async (req, res, { id = '' }) => {
    await attach(req, res, await readable(await signedIn(req), id))
  })
  // #endregion

  router.on('POST', '/files/:id/links', async (req, res, { id = '' }) => {
    const user = await signedIn(req)
    await readable(user, id)
    const expires = Date.now() + lifetime(req, maxSeconds) * 1000
    const token = signer.sign({ fileId: id, user, expires })
    const link = `${mountPath(req)}/links/${token}`
    res.writeHead(201, {
      Location: link,
      'Content-Type': 'text/plain; charset=utf-8',
      'Content-Length': Buffer.byteLength(link) + 1,
    })
    res.end(`${link}\n`)
  })

  router.on('GET', '/links/:token', async (req, res, { token }) => {
    const grant = signer.verify(token ?? '')
    if (!grant) throw new HttpError(403, 'This link is not valid')
    if (Date.now() >= grant.expires)
      throw new HttpError(410, 'This link expired')
    // Ask again, so that a user who loses access loses their links too.
    await attach(req, res, await readable(grant.user, grant.fileId))
  })

  return (req, res) => {
    // A cache would hand out its copy without asking us.
    res.setHeader('Cache-Control', 'private, no-store')
    res.setHeader('X-Content-Type-Options', 'nosniff')
    return router.handle(req, res)
  }
}

function lifetime({ url = '' }: IncomingMessage, max: number): number {
  const asked = new URLSearchParams(url.split('?')[1]).get('seconds')
  if (asked === null) return max
  if (/^[1-9]\d*$/.test(asked) && Number(asked) <= max) return Number(asked)
  throw new HttpError(400, `seconds must be a whole number from 1 to ${max}`)
}
