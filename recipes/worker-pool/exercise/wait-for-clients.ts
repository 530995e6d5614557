// node wait-for-clients.ts 3
// Asks /health until it counts that many clients, and prints its answer.
import { once } from 'node:events'
import { get } from 'node:http'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'

const wanted = `"clients":${process.argv[2]},`
const url = `http://127.0.0.1:${process.env.PORT ?? 3000}/health`

async function health(): Promise<string> {
  const [response] = await once(get(url, { agent: false }), 'response')
  return text(response)
}

const deadline = Date.now() + 5000
let answer = await health()
while (!answer.includes(wanted) && Date.now() < deadline) {
  await sleep(50)
  answer = await health()
}
process.stdout.write(answer)
