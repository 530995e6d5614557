// Checks of answers that several scenarios share.
import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { gunzipSync } from 'node:zlib'
import { type Call, post } from './calls.ts'
import type { Client, Reply } from './clients.ts'
import type { Exchange } from './scenario.ts'

/** An answer as "status body", without the white space at its end. */
type Answer = string | RegExp

/** A worker pool's refusal, which is a right answer under load. */
export const busy: RegExp = /^503 .*(queue is full|Service Unavailable)/

/** More than the system buffers for one connection, so that a stalled download has to wait. */
export const bigBytes = 8_000_000

function matches(answer: string, right: Answer): boolean {
  return typeof right === 'string' ? right === answer : right.test(answer)
}

/** Sends the call, whose answer must be one of these. */
export async function expectAnswer(
  client: Client,
  call: Call,
  ...allowed: Answer[]
): Promise<Reply & { text: string; answer: string }> {
  const reply = await client.send(call)
  const { status, headers, body } = reply
  const text = String(headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body)
  const answer = `${status} ${text}`.trimEnd()
  const isRight = allowed.some((right) => matches(answer, right))
  assert.ok(isRight, `${call.method ?? 'GET'} ${call.path} answered ${answer.slice(0, 200)}`)
  return { ...reply, text, answer }
}

export function answers(call: Call, ...allowed: Answer[]): Exchange {
  return { call, check: (client) => expectAnswer(client, call, ...allowed) }
}

/** 400 clients can swamp an upstream. A `late` answer is then right, but only at the deadline. */
export function answersOrGivesUp(
  call: Call,
  answer: Answer,
  { deadlineMs, late }: { deadlineMs: number; late: Answer[] },
): Exchange {
  return {
    call,
    async check(client) {
      const started = performance.now()
      const reply = await expectAnswer(client, call, answer, ...late)
      if (matches(reply.answer, answer)) return
      const waited = performance.now() - started
      assert.ok(waited >= deadlineMs, `${call.path} gave up before its deadline`)
    },
  }
}

export function answersWith(
  call: Call,
  answer: Answer,
  header: string,
  value: string | undefined,
): Exchange {
  return {
    call,
    async check(client) {
      const { headers } = await expectAnswer(client, call, answer)
      assert.equal(headers[header]?.toString(), value)
    },
  }
}

export function downloads(call: Call, bytes: Buffer, status = 200): Exchange {
  return {
    call,
    async check(client) {
      const reply = await client.send(call)
      assert.equal(reply.status, status, `${call.path} answered ${reply.status}`)
      assert.ok(reply.body.equals(bytes), `${call.path} sent the wrong bytes`)
    },
  }
}

export function isCut(call: Call): Exchange {
  return { call, check: (client) => assert.rejects(client.send(call), { code: 'ECONNRESET' }) }
}

/** For a response that never ends: reads its start, and leaves. */
export function beginsWith(call: Call, start: string): Exchange {
  return {
    call,
    async check(client) {
      let text = ''
      for await (const chunk of client.read(await client.open(call))) {
        text += chunk
        if (text.length >= start.length) break
      }
      assert.equal(text.slice(0, start.length), start)
    },
  }
}

/** For a response that waits until someone posts to `path`. */
export function endsAfterPost(call: Call, path: string, whole: string): Exchange {
  return {
    call,
    async check(client) {
      const waiting = await client.open(call)
      await expectAnswer(client, post(path), /^20[04]$/)
      assert.equal(String(await client.readAll(waiting)), whole)
    },
  }
}

const backgroundMs = 20_000

/** For what happens in the background: repeats a check until it passes, within a bound. */
export async function eventually<Result>(check: () => Promise<Result>): Promise<Result> {
  for (const deadline = Date.now() + backgroundMs; ; await sleep(200)) {
    try {
      return await check()
    } catch (error) {
      if (Date.now() > deadline) throw error
    }
  }
}
