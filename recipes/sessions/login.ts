// Handlers for POST, which take `user` and `password` as a form or as JSON.
import type { IncomingMessage } from 'node:http'
import { catchErrors } from './catch-errors.ts'
import { HttpError } from './http-error.ts'
import type { Listener } from './listener.ts'
import { hashPassword, verifyPassword } from './passwords.ts'
import { readForm, single } from './read-form.ts'
import { readJson } from './read-json.ts'
import { reply } from './reply.ts'
import { sendJson } from './send-json.ts'
import type { Sessions } from './sessions.ts'
import { signalOf } from './signal.ts'

const LIMIT = { maxBytes: 4096 }
const FORM_TYPE = /^application\/x-www-form-urlencoded/i
/** No capitals or other alphabets, so that "Ann" cannot pass for "ann". */
const GOOD_NAME = /^[a-z0-9][a-z0-9._@+-]{0,63}$/
const NAME_RULE = 'A name is 1 to 64 of a-z, 0-9 and, after the first, ._@+-'
const GOOD_PASSWORD = /^.{8,256}$/su
const PASSWORD_RULE = 'A password is 8 to 256 characters'

export interface LoginOptions {
  sessions: Sessions
  /** What `hashPassword` gave for exactly this name, if it has an account. */
  findHash(user: string): Promise<string | undefined> | string | undefined
}

export interface SignUpOptions {
  sessions: Sessions
  /**
   * Adds the account, or gives false if the name is taken. That must be one
   * step, such as an INSERT, or two requests could both find the name free.
   */
  addAccount(user: string, hash: string): Promise<boolean> | boolean
}

export function login({ sessions, findHash }: LoginOptions): Listener {
  return admit(sessions, 200, async (user, password) => {
    if (await verifyPassword(password, await findHash(user))) return
    throw new HttpError(403, 'Wrong user or password')
  })
}

export function signUp({ sessions, addAccount }: SignUpOptions): Listener {
  return admit(sessions, 201, async (user, password, signal) => {
    if (!GOOD_NAME.test(user)) throw new HttpError(422, NAME_RULE)
    if (!GOOD_PASSWORD.test(password)) throw new HttpError(422, PASSWORD_RULE)
    const hash = await hashPassword(password)
    signal.throwIfAborted() // Or a second try would find its own name taken.
    if (await addAccount(user, hash)) return
    throw new HttpError(409, 'That name is taken')
  })
}

/** Starts a session, unless `check` throws. JSON is answered with JSON. */
function admit(
  sessions: Sessions,
  status: number,
  check: (user: string, password: string, signal: AbortSignal) => Promise<void>,
): Listener {
  return catchErrors(async (req, res) => {
    const isForm = FORM_TYPE.test(req.headers['content-type'] ?? '')
    const [user, password] = await readFields(req, isForm)
    if (!isText(user) || !isText(password)) {
      throw new HttpError(400, 'Send user and password')
    }
    const signal = signalOf(req)
    await check(user, password, signal)
    // A client that left while it waited would never get its cookie.
    signal.throwIfAborted()
    await sessions.start(req, res, user)
    if (isForm) reply(res, status, `Welcome, ${user}`)
    else sendJson(res, { user }, status)
  })
}

async function readFields(
  req: IncomingMessage,
  isForm: boolean,
): Promise<unknown[]> {
  if (isForm) {
    const form = await readForm(req, LIMIT)
    return [single(form, 'user'), single(form, 'password')]
  }
  const body = (await readJson(req, LIMIT)) as Record<string, unknown> | null
  return [body?.user, body?.password]
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== ''
}
