// Whether the server is there, and fit to be probed.
import { setTimeout as sleep } from 'node:timers/promises'
import { type Reply, send } from './client.ts'
import { CannotRun } from './options.ts'
import type { Target } from './rule.ts'

const startMs = 30_000

const knock = (target: Target): Promise<Reply> => send({ url: target.url, headOnly: true }, target)

/** It asks twice, since a process that is dying may still answer once. */
export async function isAnswering(target: Target): Promise<boolean> {
  return (await knock(target)).status > 0 && (await knock(target)).status > 0
}

export async function startServer(target: Target): Promise<void> {
  const { start: server, url } = target
  await server?.restart()
  for (const end = Date.now() + startMs; server; await sleep(50)) {
    const { trouble } = await knock(target)
    if (trouble !== 'ECONNREFUSED' && trouble !== 'ECONNRESET') return
    // Docker's port resets each connection until the server behind it listens. So may a broken server.
    if (trouble === 'ECONNRESET') await sleep(1000)
    if (server.ended === undefined && Date.now() < end) continue
    const what = server.ended ? `ended with ${server.ended}` : `ran for ${startMs / 1000} s`
    throw new CannotRun(
      `The command ${what}, and ${url.host} never answered. It printed:\n${server.log || 'nothing'}`,
    )
  }
}

export async function requireServer(target: Target): Promise<void> {
  if (target.start && (await knock(target)).trouble !== 'ECONNREFUSED') {
    throw new CannotRun(
      `Something already listens on ${target.url.host}. Stop it, or leave out --start.`,
    )
  }
  await startServer(target)
  const obstacle = obstacleIn(await knock(target), target)
  if (obstacle) throw new CannotRun(obstacle)
}

function obstacleIn(
  { status, headers, trouble = '' }: Reply,
  { url, waitMs }: Target,
): string | undefined {
  if (status >= 200 && status < 300) return undefined
  if (status === 401 || status === 403) {
    return `${url} answers ${status}. Give a URL that needs no log-in, or add --header 'Authorization: …' or --header 'Cookie: …'.`
  }
  if (status < 400 && headers.location) {
    return `${url} redirects to ${headers.location.slice(0, 200)}. The probe follows no redirect, so give it the final address, or a log-in with --header.`
  }
  if (status > 0) return `${url} answers ${status}. Give a URL that answers GET with a success.`
  if (trouble === 'ECONNREFUSED')
    return `Nothing listens on ${url.host}. Start the server, or add --start 'COMMAND'.`
  if (trouble === 'TIMEOUT')
    return `${url} did not answer in ${waitMs / 1000} s. Give a quicker URL, or a longer --wait.`
  if (/CERT|SIGNATURE/.test(trouble)) {
    return `The certificate of ${url.host} is not trusted (${trouble}). If you made it, name its file in the variable NODE_EXTRA_CA_CERTS.`
  }
  const other = url.protocol === 'https:' ? 'http://' : 'https://'
  const hint = /^(EPROTO|ECONNRESET|ERR_SSL|HPE_)/.test(trouble)
    ? ` It may speak ${other}, or HTTP/2 alone.`
    : ''
  return `${url} gave no answer that could be read (${trouble}).${hint}`
}
