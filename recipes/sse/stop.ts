// Stops a server in two ways while a client is listening to it.
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Channel } from './channel.ts'

for (const way of ['abruptly', 'cleanly']) {
  const channel = new Channel()
  const server = createServer((req, res) => channel.subscribe(req, res))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address() as AddressInfo
  const stream = await fetch(`http://127.0.0.1:${port}`)

  // #region stop
  if (way === 'cleanly')
    channel.close() // Ends every client's response.
  else server.closeAllConnections()
  server.close()
  // #endregion

  try {
    await stream.text()
    console.log(`Stopped ${way}: the stream ended`)
  } catch {
    console.log(`Stopped ${way}: the stream broke`)
  }
}
