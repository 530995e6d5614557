import type { IncomingMessage } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { createGunzip } from 'node:zlib'
import { mostBodyBytes, type Reply, start } from '../client.ts'
import { advise, CannotTry, fail, pass, type Rule, type Trial, untested } from '../rule.ts'

const watchMs = 4000
const heldAfterMs = 1000

interface Watched extends Reply {
  /** When each piece of text came, in milliseconds from the request. */
  arrivals: number[]
}

async function watch(trial: Trial, coding: string): Promise<Watched> {
  const ask = {
    url: trial.target.events as URL,
    headers: { accept: 'text/event-stream', 'accept-encoding': coding },
  }
  const watched: Watched = {
    ask,
    status: 0,
    headers: {},
    body: Buffer.alloc(0),
    ending: 'unread',
    arrivals: [],
  }
  const [req, since] = [start(ask, trial.target), Date.now()]
  let size = 0
  req
    .on('error', () => {})
    .on('response', (res: IncomingMessage) => {
      Object.assign(watched, { status: res.statusCode, headers: res.headers })
      const text = res.headers['content-encoding'] === 'gzip' ? res.pipe(createGunzip()) : res
      for (const stream of [res, text]) stream.on('error', () => {})
      text.on('data', (piece: Buffer) => {
        watched.arrivals.push(Date.now() - since)
        if (size === 0) watched.body = piece
        size += piece.length
        if (size > mostBodyBytes) text.pause()
      })
    })
  await sleep(watchMs)
  req.destroy()
  trial.last = watched
  if (watched.status >= 300) throw new CannotTry(`The stream's URL answers ${watched.status}.`)
  return watched
}

const rules: Rule[] = [
  {
    name: 'stream-opens',
    cure: ['sse', 'the-short-version'],
    about: 'An event stream sends its head at once, with the type text/event-stream.',
    async run(trial) {
      const { status, headers } = await watch(trial, 'identity')
      if (!status)
        return advise(
          `No head came in ${watchMs / 1000} s. The server, or a proxy, holds it until there is more to send.`,
        )
      if (/^text\/event-stream/i.test(headers['content-type'] ?? '')) return pass()
      return fail("Its Content-Type is not text/event-stream, so a browser's EventSource gives up.")
    },
  },
  {
    name: 'stream-held',
    cure: ['gzip', 'a-stream-would-stall'],
    about: 'With compression on, events arrive as they are written.',
    async run(trial) {
      // The compressed one opens first, so that it misses no event which the other gets.
      const [packed, plain] = await Promise.all([
        watch(trial, 'gzip'),
        sleep(100).then(() => watch(trial, 'identity')),
      ])
      if (packed.status && !packed.headers['content-encoding'])
        return pass('The stream is not compressed.')
      const due = plain.arrivals.filter((ms) => ms < watchMs - heldAfterMs)
      if (due.length === 0)
        return untested(
          `No event came. Have one sent within ${(watchMs - heldAfterMs) / 1000} s of a client's arrival.`,
          packed,
        )
      const isHeld = due.some(
        (ms) => !packed.arrivals.some((other) => Math.abs(other - ms) < heldAfterMs),
      )
      if (!isHeld) return pass()
      return fail(
        'An event that came without gzip did not come with it. Every browser asks for gzip.',
        packed,
      )
    },
  },
]

export const streamRules: Rule[] = rules.map((rule) => ({
  ...rule,
  needs: ['events'],
  stage: 'watch',
}))
