import { advise, pass, type Rule, untested } from '../rule.ts'

/** How long nginx and Amazon's Application Load Balancer keep an idle connection, by default. */
const balancerSeconds = 60

export const connectionRules: Rule[] = [
  {
    name: 'idle-connection',
    cure: ['connection-errors', 'an-occasional-502-from-a-proxy'],
    about: `An idle connection stays open for over ${balancerSeconds} seconds, since a proxy in front may use it again for that long. Beyond the time that it watches, the probe goes by the Keep-Alive header.`,
    stage: 'watch',
    async run(trial) {
      const { url, idleMs = 0 } = trial.target
      const line = trial.connect(`HEAD ${url.pathname}, and then nothing`)
      await line.write(line.headFor({ url, method: 'HEAD' }))
      await line.until(() => line.text.includes('\r\n\r\n'))
      if (!line.status) return untested('The request got no answer.')
      if (/close/i.test(line.header('connection') ?? '') || line.text.startsWith('HTTP/1.0')) {
        return pass('The server keeps no connection, so none can be reused as it closes.')
      }
      // The header is believed if it admits the fault. A longer time may have been set by hand.
      const stated = Number(/timeout=(\d+)/i.exec(line.header('keep-alive') ?? '')?.[1])
      const since = Date.now()
      if (!(stated <= balancerSeconds)) await line.untilEnd(idleMs)
      const watched = Math.round((Date.now() - since) / 1000)
      const kept = line.ending ? watched : stated
      if (kept <= balancerSeconds) {
        const race = `A load balancer that keeps it for ${balancerSeconds} s will now and then send a request as it closes, and answer 502.`
        return advise(
          `An idle connection ${line.ending ? 'was closed after' : 'is kept for'} ${kept} s. ${race}`,
        )
      }
      if (watched > balancerSeconds) return pass(`It was still open after ${balancerSeconds} s.`)
      if (stated)
        return pass(`The server says ${stated} s, and it was still open after ${watched} s.`)
      return untested(
        `It was still open after ${watched} s, and the server does not say for how long. Add --idle 65.`,
      )
    },
  },
]
