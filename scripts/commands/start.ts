import { createServer, type Server } from 'node:http'
import { networkInterfaces } from 'node:os'
import { parseArgs, styleText } from 'node:util'
import { attachLiveEndpoint } from '../live/endpoint.ts'
import { isOwnHost, newToken } from '../live/guard.ts'
import { troubleWith } from '../runner/requirements.ts'
import { buildSite, siteFolder } from '../serving/build.ts'
import { openInBrowser } from '../serving/open-browser.ts'
import { listenFrom, staticSite } from '../serving/serve.ts'
import { isCheckout, shown } from '../support/paths.ts'
import { Workspace } from '../workspace/workspace.ts'
import { parsePort } from './command.ts'

const defaultPort = 4321

export const help: string = `cookbook start [--port N] [--host] [--no-open]

Serves the site on loopback. Its pages can run and edit the recipes.

  --port N   listen here; by default on ${defaultPort}, or the next port that is free
  --host     also share the site with your network, on a second port, where pages run in each
             visitor's browser and cannot reach this machine's files or processes
  --no-open  do not open a browser

Edits go in cookbook-workspace/, or in the folder that COOKBOOK_WORKSPACE names.`

export async function run(args: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: {
      port: { type: 'string' },
      host: { type: 'boolean' },
      'no-open': { type: 'boolean' },
    },
  })
  const wanted = values.port === undefined ? defaultPort : parsePort(values.port)
  // The base path is for publishing. Here the site is served from the root.
  delete process.env.COOKBOOK_BASE
  if (isCheckout) await buildSite({ ifStale: true })

  const site = staticSite(siteFolder())
  const server = createServer((req, res) => {
    if (isOwnHost(req)) site(req, res)
    else res.writeHead(403).end('Use the localhost URL that the cookbook printed.\n')
  })
  const trouble = troubleWith('bash') ?? troubleWith('curl')
  const { query, advice } = trouble ? inBrowserOnly(trouble) : withRealProcesses(server)
  const port = await listenFrom(server, '127.0.0.1', wanted, values.port === undefined ? 50 : 1)
  if (wanted !== 0 && port !== wanted) console.log(`Port ${wanted} is busy, so this is on ${port}.`)

  // A listener of its own, with no runner behind it, so that no request can reach one.
  if (values.host) announceShared(await listenFrom(createServer(site), '0.0.0.0', port + 1, 50))

  const url = `http://localhost:${port}/${query}`
  console.log(`${advice}\n\n  ${styleText('bold', url)}\n`)
  if (!values['no-open']) openInBrowser(url)
  return 0
}

interface WayIn {
  query: string
  advice: string
}

function withRealProcesses(server: Server): WayIn {
  const token = newToken()
  const workspace = new Workspace()
  attachLiveEndpoint(server, token, workspace)
  const advice = `Your edits go in ${shown(workspace.root)}. Ctrl-C stops the cookbook.
Keep this URL to yourself, because it can run code:`
  return { query: `?token=${token}`, advice }
}

function inBrowserOnly(trouble: string): WayIn {
  const advice = `${trouble}
Until then, pages run in the browser engine, and your edits are kept in the browser. Ctrl-C stops the cookbook.`
  return { query: '', advice }
}

function announceShared(port: number): void {
  const addresses = Object.values(networkInterfaces())
    .flatMap((list) => list ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
  if (addresses.length === 0) console.log(`Sharing on port ${port}, but there is no network yet.`)
  for (const { address } of addresses) console.log(`Shared, read-only: http://${address}:${port}/`)
}
