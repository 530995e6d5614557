import type { Ask } from '../client.ts'
import type { Connection } from '../connection.ts'
import {
  advise,
  CannotTry,
  fail,
  isServerFault,
  pass,
  type Rule,
  type Trial,
  untested,
} from '../rule.ts'

const largeBytes = 8_000_000

export function posting({ target }: Trial, more: Record<string, string> = {}): Ask {
  const headers = { 'content-type': target.headers['content-type'] ?? 'application/json', ...more }
  return { url: target.post as URL, method: target.postMethod ?? 'POST', headers }
}

function requireRead(status: number): void {
  const isTurnedAway =
    [401, 403, 404, 405, 415, 429].includes(status) ||
    status > 500 ||
    (status >= 300 && status < 400)
  if (isTurnedAway) throw new CannotTry(`The answer is ${status}, so the body was not looked at.`)
}

async function statusFor(trial: Trial, body: string): Promise<number> {
  const { status } = await trial.ask({ ...posting(trial), body })
  requireRead(status)
  return status
}

/** Sends 8 MB of valid JSON. With `close`, it does so as Python's urllib does: all of it, before it reads. */
async function sendLarge(
  trial: Trial,
  connection: 'close' | 'keep-alive',
): Promise<[Connection, boolean | undefined]> {
  const ask = posting(trial, { connection, 'content-length': `${largeBytes}` })
  const line = trial.connect(
    `${ask.method} ${ask.url.pathname} with 8 MB of JSON, and Connection: ${connection}`,
    ask.url,
  )
  const writing = line.write(`${line.headFor(ask)}{"probe":"${'x'.repeat(largeBytes - 12)}"}`)
  const isSent = connection === 'close' ? await writing : undefined
  if (isSent || connection !== 'close') await line.until(() => line.status)
  return [line, isSent]
}

const rules: Rule[] = [
  {
    name: 'bad-json',
    cure: ['request-body', 'the-body-may-be-empty-or-not-json'],
    about: 'A body that is not JSON gets a status in the 400s.',
    async run(trial) {
      const status = await statusFor(trial, '{"a":')
      if (isServerFault(status))
        return fail(`It gets ${status || 'no answer'}, although the mistake is the client's.`)
      return status >= 400
        ? pass()
        : untested(`It gets ${status}, so this address may not read JSON at all.`)
    },
  },
  {
    name: 'wrong-shape',
    cure: ['json-api', 'each-mistake-has-its-own-status'],
    about: 'Valid JSON of the wrong shape, such as null, does not get 500.',
    async run(trial) {
      const status = await statusFor(trial, 'null')
      if (!isServerFault(status)) return pass()
      return fail(
        `The body null gets ${status || 'no answer'}. Check a body's shape before you use it.`,
      )
    },
  },
  {
    name: 'body-limit',
    cure: ['request-body', 'read-every-body-with-one-function'],
    about: 'A body of 8 MB gets 413 Content Too Large.',
    async run(trial) {
      const [{ status }] = await sendLarge(trial, 'keep-alive')
      requireRead(status)
      if (status === 413) return pass()
      if (status === 500)
        return fail(
          'It gets 500, so the client will try again. A body that is too large should get 413.',
        )
      if (status === 0 || status >= 400)
        return untested(
          `It gets ${status || 'no answer'}, which does not show whether there is a limit.`,
        )
      return advise(
        '8 MB of JSON is accepted. Unless you mean that, set a limit, since each body is held in memory.',
      )
    },
  },
  {
    name: 'lost-refusal',
    cure: ['request-body', 'an-early-refusal-can-get-lost'],
    about:
      'If a body is refused while it is still arriving, the client gets that answer, and not a broken connection.',
    async run(trial) {
      const [line, isSent] = await sendLarge(trial, 'close')
      if (line.status) return pass()
      if (!line.ending && isSent !== false)
        return advise('A client that sends 8 MB gets no answer in time.')
      return fail(
        "A client that sends 8 MB gets a broken connection, and no answer. Python's urllib is such a client.",
      )
    },
  },
  {
    name: 'client-leaves',
    cure: ['request-body', 'read-every-body-with-one-function'],
    about: 'A client that leaves in the middle of its body does no harm.',
    async run(trial) {
      const ask = posting(trial, { 'content-length': '100' })
      const line = trial.connect(
        `${ask.method} ${ask.url.pathname} with the start of a body, and then hung up`,
        ask.url,
      )
      await line.write(`${line.headFor(ask)}{"probe":`)
      await trial.letRead(line)
      if (line.status)
        return untested(`The server answered ${line.status} without waiting for the body.`)
      line.socket.destroy()
      // Whether it is still running is checked after every rule of this stage.
      return pass()
    },
  },
]

export const bodyRules: Rule[] = rules.map((rule) => ({ ...rule, needs: ['post'], stage: 'crash' }))
