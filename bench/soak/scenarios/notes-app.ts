import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { type Call, endless, type Fields, get, jsonType, post, put } from '../calls.ts'
import type { Client } from '../clients.ts'
import { answers, beginsWith, eventually, expectAnswer } from '../exchanges.ts'
import { refuses } from '../limits.ts'
import type { Scenario } from '../scenario.ts'

const formType = { 'Content-Type': 'multipart/form-data; boundary=b' }
const form = `--b\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\nA file\r\n--b--\r\n`
const notFound = /^404 .*No such note/

async function signUp(client: Client, user: string): Promise<Fields> {
  const body = JSON.stringify({ user, password: 'correct horse' })
  const { headers } = await expectAnswer(client, post('/signup', body, jsonType), /^201 /)
  return { Cookie: headers['set-cookie']?.[0]?.split(';')[0] ?? '' }
}

export const scenario: Scenario = {
  // The slow clients must not run into a deadline.
  programs: [{ env: { DEADLINE_MS: '60000' } }],
  async plan({ client, folder }) {
    const [ann, bob] = [await signUp(client, 'ann'), await signUp(client, 'bob')]
    const add = post('/notes', '{"text":"A note"}', { ...ann, ...jsonType })
    const attach = (path: string): Call => put(`${path}/file`, form, { ...ann, ...formType })
    await expectAnswer(client, add, /^201 /)

    async function noteAndFile(client: Client): Promise<void> {
      const path = (await expectAnswer(client, add, /^201 /)).headers.location ?? ''
      await expectAnswer(client, attach(path), /^200 /)
      await expectAnswer(client, get(`${path}/file`, bob), notFound)
      await expectAnswer(client, get(`${path}/file`, ann), '200 A file')
      await expectAnswer(client, { ...get(path, ann), method: 'DELETE' }, /^204/)
    }

    return {
      exchanges: [
        { call: attach('/notes/1'), check: noteAndFile },
        answers(get('/notes', bob), '200 {"notes":[],"next":null}'),
        answers(get('/notes/1', bob), notFound),
        answers(get('/notes'), /^403 /),
        beginsWith(get('/events', ann), 'id: '),
      ],
      abandoned: [add],
      limits: [refuses('an endless note', endless(add), 413)],
      // Only the first note may still have a file, which is stored as two.
      audit: () =>
        eventually(async () => assert.ok(readdirSync(join(folder, 'data/files')).length <= 2)),
    }
  },
}
