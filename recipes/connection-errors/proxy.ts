// Plays a proxy that sends two requests on one connection, with a pause.
// Like one that loses the race, it does not notice a close in between.
import { once } from 'node:events'
import { connect } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'

const port = Number(process.env.PORT ?? 3000)
const socket = connect({ port, host: '127.0.0.1', allowHalfOpen: true })
const closed = once(socket, 'end').catch(() => {})

for (const pause of [0, 1000]) {
  await sleep(pause)
  socket.write('HEAD / HTTP/1.1\r\nHost: localhost\r\n\r\n')
  const answer = await Promise.race([once(socket, 'data'), closed]).catch(
    () => [],
  )
  const status = String(answer?.[0]).match(/^HTTP\S+ (.+)/)?.[1]
  console.log(status ?? '502 Bad Gateway')
}
socket.destroy()
