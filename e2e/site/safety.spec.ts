import { once } from 'node:events'
import { createServer } from 'node:http'
import { WebSocket } from 'ws'
import { eventually, isAlive, serverWith, writeTree } from '#testing/cookbook'
import { request, serve } from '#testing/http'
import { scratchFolder } from '#testing/process'
import { listFiles } from '../../scripts/catalogue/files.ts'
import { liveLimits } from '../../scripts/core/tab/limits.ts'
import { buttonIn, expect, openLive, startSite, test } from '../support/fixtures.ts'

/** Resolves with the handshake's status, and a way to send requests if it was accepted. */
function knock(
  t,
  site,
  { token = site.token, origin = site.origin, host = `localhost:${site.port}` } = {},
) {
  const url = `ws://127.0.0.1:${site.port}/_live/socket?recipe=routing&token=${token}`
  const socket = new WebSocket(url, { headers: { Host: host, ...(origin && { Origin: origin }) } })
  t.after(() => socket.terminate())
  async function ask(text) {
    socket.send(typeof text === 'string' ? text : JSON.stringify({ id: 1, request: text }))
    return new Promise((resolve) => {
      socket.on(
        'message',
        (data) => /^\{"id":\d+(\}|,"(result|error)")/.test(data) && resolve(JSON.parse(data)),
      )
    })
  }
  return new Promise((resolve) => {
    socket.on('error', () => {})
    socket.on('open', () => resolve({ status: 101, ask }))
    socket.on('unexpected-response', (_req, res) => resolve({ status: res.statusCode }))
  })
}

/** A site whose routing servers each write down their process id. */
async function watchedSite(t) {
  const site = await startSite(t)
  const folder = scratchFolder(t)
  const note = `import { writeFileSync } from 'node:fs'\nwriteFileSync(${JSON.stringify(`${folder}/`)} + process.pid, '')\n`
  const code = note + serverWith('res.end()')
  writeTree(site.workspace, { 'recipes/routing/server.ts': code, 'recipes/routing/short.ts': code })
  return { ...site, servers: () => listFiles(folder).filter(isAlive) }
}

test('the runner needs the token, the Host and the Origin', async ({ t, site }) => {
  const wrongs = [
    { token: '' },
    { token: site.token.replace(/.$/, 'x') },
    { origin: '' },
    { origin: 'null' },
    { origin: `http://localhost:${site.port + 1}` },
    { origin: 'https://example.com' },
    { host: `example.com:${site.port}`, origin: `http://example.com:${site.port}` },
  ]
  for (const wrong of wrongs)
    expect(await knock(t, site, wrong), JSON.stringify(wrong)).toEqual({ status: 403 })
  expect((await knock(t, site)).status).toBe(101)
})

test('a page on another local port is foreign, even with the token', async ({
  page,
  t,
  site,
  complaints,
}) => {
  const { port } = await serve(t, (_req, res) =>
    res.writeHead(200, { 'Content-Type': 'text/html' }).end('Hi'),
  )
  await page.goto(`http://localhost:${port}/`)
  const outcome = await page.evaluate(
    (url) =>
      new Promise((resolve) =>
        Object.assign(new WebSocket(url), { onopen: resolve, onerror: resolve }),
      ).then(({ type }) => type),
    `ws://localhost:${site.port}/_live/socket?token=${site.token}`,
  )
  expect(outcome).toBe('error')
  await expect.poll(() => complaints).toEqual([expect.stringContaining('403')])
  complaints.length = 0
})

test('plain requests get the built site and nothing else', async ({ site }) => {
  const ask = (path, options) => request(site.port, path, options)
  expect((await ask('/')).headers['x-frame-options']).toBe('DENY')
  expect((await ask('/')).text).not.toContain(site.token)
  expect((await ask('/', { headers: { Host: 'example.com' } })).status).toBe(403)
  expect((await ask('/_live/socket', { method: 'POST' })).status).toBe(405)
  expect((await ask('/', { headers: { Range: 'bytes=9-2' } })).status).toBe(200)
  for (const path of ['/../package.json', '/%2e%2e/package.json', '/%00', '/%', '//']) {
    expect((await ask(path)).text, path).not.toContain('"dependencies"')
  }
  expect((await ask('/nothing/')).text).toContain('404 Not Found')
})

test('a bad request gets an error, and writes nothing', async ({ t }) => {
  const site = await startSite(t)
  const { ask } = await knock(t, site)
  const save = { type: 'save', text: '', base: '', overwrite: true }
  expect((await ask({ ...save, path: '../../../out.ts' })).error).toMatch(/cannot be a file's name/)
  const files = [['../../../out.ts', '']]
  expect((await ask({ type: 'replace', files })).error).toMatch(/cannot be a file's name/)
  expect((await ask({ type: 'run', block: 99 })).error).toMatch(/Reload/)
  expect((await ask({ type: 'launch' })).error).toMatch(/type/)
  expect((await ask('{')).error).toMatch(/JSON/)
  expect(listFiles(site.workspace)).toEqual([])
})

test('only so many tabs hold servers', async ({ t }) => {
  const site = await watchedSite(t)
  for (let tab = 0; tab < liveLimits.busyTabs + 2; tab++) {
    await (await knock(t, site)).ask({ type: 'start', block: 0 })
  }
  await expect.poll(() => site.servers().length).toBe(liveLimits.busyTabs)
})

for (const ending of ['closing the tab', 'Ctrl-C']) {
  test(`${ending} leaves no process`, async ({ page, t }) => {
    const site = await watchedSite(t)
    await openLive(page, site, '/recipes/routing/')
    await buttonIn(page, 'Change command').first().click()
    await page.keyboard.press('ControlOrMeta+a')
    await page.keyboard.insertText('sleep 600 & echo job $! ends')
    await page.keyboard.press('Enter')
    const job = /\d+/.exec(await page.getByText(/^job \d+ ends/).textContent())[0]
    await eventually(() => site.servers().length === 2)
    expect(isAlive(job)).toBe(true)

    if (ending === 'Ctrl-C') site.child.kill('SIGINT')
    else await page.close()
    await eventually(() => site.servers().length === 0 && !isAlive(job))
  })
}

test('a busy default port moves to the next one, and says so', async ({ t }) => {
  const holder = createServer()
  // If something else holds the port, that serves as well.
  await once(holder.listen(4321, '127.0.0.1'), 'listening').catch(() => {})
  t.after(() => holder.close())
  const site = await startSite(t, { args: ['start'] })
  expect(site.output()).toContain(`Port 4321 is busy, so this is on ${site.port}.`)
  expect(site.output().match(/http:/g)).toHaveLength(1)
})
