import { setTimeout as sleep } from 'node:timers/promises'
import { send } from '../client.ts'
import type { OwnServer } from '../own-server.ts'
import { fail, pass, type Rule, untested } from '../rule.ts'
import { posting } from './bodies.ts'

const pauseMs = 300

export const stoppingRules: Rule[] = [
  {
    name: 'stop-request',
    cure: ['graceful-shutdown', 'the-short-version'],
    about:
      'A request that is under way when the server is told to stop, by the signal SIGTERM, is answered.',
    needs: ['start'],
    helpedBy: ['post'],
    stage: 'stop',
    async run(trial) {
      const { url, post } = trial.target
      const server = trial.target.start as OwnServer
      const ask = post ? posting(trial, { 'content-length': '2' }) : { url }
      const line = trial.connect(
        `${post ? 'POST' : 'GET'} ${ask.url.pathname} without its last two bytes, then SIGTERM, then those`,
        ask.url,
      )
      const request = line.headFor(ask) + (post ? '{}' : '')
      await line.write(request.slice(0, -2))
      await trial.letRead(line)
      if (line.status)
        return untested(`The server answered ${line.status} without waiting for the rest.`)
      server.terminate()
      await sleep(pauseMs)
      await line.write(request.slice(-2))
      await line.until(() => line.status)
      if (line.status) return pass()
      // A server may rightly take half a head for no request at all.
      if (!post && (await server.endWithin(2000)) !== 'SIGTERM') {
        return untested(
          'The server dropped a request whose head was not complete. With --post, the probe can send a whole one.',
        )
      }
      return fail(
        'The request got no answer. Each deploy will lose the requests that are under way.',
      )
    },
  },
  {
    name: 'stop-stream',
    cure: ['graceful-shutdown', 'an-event-stream-never-finishes'],
    about: 'An open event stream does not keep the server from stopping.',
    needs: ['start', 'events'],
    stage: 'stop',
    async run(trial) {
      const { waitMs } = trial.target
      const [server, url] = [trial.target.start as OwnServer, trial.target.events as URL]
      const line = trial.connect(`GET ${url.pathname}, and SIGTERM while it was open`, url)
      await line.write(line.headFor({ url, headers: { accept: 'text/event-stream' } }))
      await line.until(() => line.status)
      if (line.status !== 200) return untested('The stream did not open.')
      server.terminate()
      const isOver = (): boolean => Boolean(line.ending) || line.text.endsWith('\r\n0\r\n\r\n')
      await line.until(isOver)
      if (isOver()) return pass()
      const { status } = await send({ url: trial.target.url, headOnly: true }, trial.target)
      const still = `After ${waitMs / 1000} s`
      if (status)
        return untested(
          `${still} the server still takes requests. It may be giving a load balancer notice.`,
        )
      return fail(
        `${still} the server takes no requests, and still waits for the stream. Each deploy will wait until it is killed or gives up.`,
      )
    },
  },
]
