// A slow client. It starts a download, sends the server SIGTERM, and reads on
// only when the server has stopped listening.
import { once } from 'node:events'
import { get } from 'node:http'
import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'

const port = Number(process.env.PORT ?? 3000)
const origin = `http://127.0.0.1:${port}`

async function isListening(): Promise<boolean> {
  const socket = connect(port, '127.0.0.1')
  try {
    await once(socket, 'connect')
    return true
  } catch {
    return false
  } finally {
    socket.destroy()
  }
}

const [pidAnswer] = await once(get(`${origin}/pid`), 'response')
const pid = Number(await text(pidAnswer))

const [download] = await once(get(`${origin}/export`), 'response')
console.log('The download has begun. Sending SIGTERM')
process.kill(pid, 'SIGTERM')
do await sleep(200)
while (await isListening())

try {
  await text(download)
  console.log('The whole download arrived')
} catch {
  console.log('The download was cut short')
}
