// Calls a server that hangs up on its first request, as one that restarts may.
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'

let requests = 0
const server = createServer((req, res) => {
  if (++requests === 1) req.socket.destroy()
  else res.end('Hello')
})
await once(server.listen(0, '127.0.0.1'), 'listening')
const { port } = server.address() as AddressInfo

// #region retry
async function getText(url: string): Promise<string> {
  for (let attempt = 1; ; attempt++) {
    try {
      const answer = await fetch(url, { signal: AbortSignal.timeout(5000) })
      return await answer.text()
    } catch (error) {
      if (attempt === 3) throw error
      console.log(`Attempt ${attempt} failed`)
      await sleep(100 * attempt) // Gives the other server time to recover.
    }
  }
}
// #endregion

console.log(await getText(`http://127.0.0.1:${port}`))
server.close()
