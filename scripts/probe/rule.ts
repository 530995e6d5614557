// What a rule is given, and what it gives back.
import { type Ask, type Reply, type Settings, send } from './client.ts'
import { Connection } from './connection.ts'
import type { OwnServer } from './own-server.ts'

export interface Verdict {
  result: 'pass' | 'fail' | 'advice' | 'untested'
  /** A sentence or two. */
  why: string
  /** The exchange that shows it. Without one, the last is shown. */
  shownBy?: Reply
}

export interface Rule {
  name: string
  /** The recipe's folder, and the anchor of the section that has the cure. */
  cure: [recipe: string, section: string]
  /** What a good server does. */
  about: string
  needs?: ('post' | 'events' | 'start')[]
  /** Options without which it often has too little to go on. */
  helpedBy?: ('post' | 'login')[]
  /** Those that `watch` wait side by side. The server is checked after each that may `crash` it. */
  stage?: 'watch' | 'crash' | 'stop'
  run(trial: Trial): Promise<Verdict>
}

export interface Target extends Settings {
  url: URL
  /** What `url` answers, if not GET. */
  method?: string
  post?: URL | undefined
  postMethod?: string
  /** A body for `post` that is answered with a cookie. */
  logIn?: string | undefined
  events?: URL | undefined
  start?: OwnServer | undefined
  /** How long to watch an idle connection. */
  idleMs?: number
}

const verdict =
  (result: Verdict['result']) =>
  (why: string, shownBy?: Reply): Verdict => ({ result, why, shownBy })
/** Without a reason, the finding has the rule's own sentence. */
export const pass = (why = ''): Verdict => ({ result: 'pass', why })
export const fail = verdict('fail')
export const advise = verdict('advice')
export const untested = verdict('untested')

/** Ends a rule that cannot be tried. */
export class CannotTry extends Error {}

/** One rule's dealings with the server. It keeps the last exchange, to show with the verdict. */
export class Trial {
  readonly target: Target
  last: Reply | { sent: string; connection: Connection } | undefined
  readonly #connections: Connection[] = []

  constructor(target: Target) {
    this.target = target
  }

  async ask(ask: Partial<Ask> = {}): Promise<Reply> {
    const reply = await send({ url: this.target.url, ...ask }, this.target)
    this.last = reply
    if (reply.status === 429) throw new CannotTry('A rate limit refused the request.')
    return reply
  }

  /** For a rule that needs to look at a success. */
  async get(headers: Record<string, string> = {}): Promise<Reply> {
    const reply = await this.ask({ headers })
    if (reply.status >= 200 && reply.status < 300) return reply
    throw new CannotTry('The request did not succeed, so there was nothing to look at.')
  }

  /** `sent` says in words what the rule will do with it. */
  connect(sent: string, url: URL = this.target.url): Connection {
    const connection = new Connection(url, this.target)
    this.#connections.push(connection)
    this.last = { sent, connection }
    return connection
  }

  /** Gives the server time to read what a connection has sent. A busy one has once it answers another. */
  async letRead(connection: Connection): Promise<void> {
    await send({ url: this.target.url, headOnly: true }, this.target)
    await connection.until(() => connection.status, 200)
  }

  close(): void {
    for (const { socket } of this.#connections) socket.destroy()
  }
}

export async function tryRule(rule: Rule, trial: Trial): Promise<Verdict> {
  try {
    return await rule.run(trial)
  } catch (error) {
    if (error instanceof CannotTry) return untested(error.message)
    throw error
  } finally {
    trial.close()
  }
}

export function isListed(header: string | string[] | undefined, word: string): boolean {
  return String(header)
    .toLowerCase()
    .split(/\s*,\s*/)
    .includes(word.toLowerCase())
}

/** No answer, or 500. The statuses after 500 are refusals, or speak of another server. */
export const isServerFault = (status: number): boolean => status === 0 || status === 500
