// The Page panel, in which a reader uses the page that a recipe's server has for browsers.
import AxeBuilder from '@axe-core/playwright'
import { serve } from '#testing/http'
import { buttonIn, expect, test } from '../support/fixtures.ts'
import { edit, engines, pressRun, send } from '../support/visitor.ts'

const started = { timeout: 120_000 }

function viewerIn(block, name) {
  const node = block.getByRole('group', { name })
  const address = node.getByLabel('Address')
  return {
    node,
    address,
    status: node.locator('.outcome'),
    notes: node.locator('.notes'),
    frame: node.frameLocator('iframe').frameLocator('iframe'),
    enter: (text) => address.fill(text).then(() => address.press('Enter')),
  }
}

async function openPage(page) {
  const block = page.locator('.transcript[data-server="server.ts"]').first()
  await buttonIn(block, 'Page').click()
  const viewer = viewerIn(block, 'First page')
  await expect(viewer.status).not.toHaveText(/^$|^Loading/, started)
  return { block, ...viewer }
}

async function say({ frame }, text) {
  await frame.getByLabel('Message').fill(text)
  await buttonIn(frame, 'Send').click()
}

/** A playground server that answers each of these paths with its code. */
const serverOf = (routes) => `import { createServer } from 'node:http'
const html = (res, text) => res.setHeader('Content-Type', 'text/html; charset=utf-8').end(text)
createServer((req, res) => {
${Object.entries(routes)
  .map(([path, code]) => `if (req.url.split('?')[0] === '${path}') return ${code}`)
  .join('\n')}
res.writeHead(404).end('Nothing here')
}).listen(3000)`
const html = (text) => `html(res, ${JSON.stringify(text)})`

for (const [engine, open] of Object.entries(engines)) {
  test.describe(`the served page, ${engine} engine`, () => {
    test('a form is refused, corrected and redirected, and a reload does not repeat it', async ({
      page,
      site,
      t,
    }) => {
      await open({ page, site, t }, '/recipes/forms/')
      const { block, node, frame, status, notes } = await openPage(page)
      await frame.getByLabel('Name').fill(' ')
      await frame.getByLabel('Message').fill('Grüße')
      await buttonIn(frame, 'Sign').click()
      await expect(status).toHaveText(/^422/)
      await buttonIn(node, 'Reload').click()
      await expect(notes).toContainText('sent the form again')
      await expect(status).toHaveText(/^422/)
      await frame.getByLabel('Name').fill('Zoë')
      await buttonIn(frame, 'Sign').click()
      await expect(frame.locator('article')).toHaveText(['ZoëGrüße'])

      await buttonIn(block.locator('.served-page'), 'Timeline').click()
      await expect(block.locator('.served-page .timeline')).toContainText('303')
      await buttonIn(node, 'Reload').click()
      await expect(block.locator('.served-page .timeline')).not.toContainText('303')
      await expect(status).toHaveText('200 OK')
      await expect(frame.locator('article')).toHaveCount(1)
    })

    test('events come from the prompt, and those missed while offline are replayed', async ({
      page,
      site,
      t,
    }) => {
      await open({ page, site, t }, '/recipes/sse/')
      const viewer = await openPage(page)
      const { block, node, frame } = viewer
      await expect(frame.getByRole('status')).toHaveText('Connected')
      await say(viewer, 'One')
      await expect(frame.locator('li')).toHaveText(['One'])
      await send(block, 'curl -d Two localhost:3000/chat')
      await expect(frame.locator('li')).toHaveText(['One', 'Two'])
      await node.getByLabel('Offline').check()
      await expect(frame.getByRole('status')).toHaveText('Reconnecting')
      await send(block, 'curl -d Three localhost:3000/chat')
      await node.getByLabel('Offline').uncheck()
      await expect(frame.locator('li')).toHaveText(['One', 'Two', 'Three'], started)

      expect(await pressRun(block)).toEqual(['Matches the page'])
      await expect(frame.getByRole('status')).toHaveText('Reconnecting')
      await buttonIn(block, 'Reload with a new server').click()
      await expect(frame.getByRole('status')).toHaveText('Connected', started)
    })

    test('two pages chat over a WebSocket', async ({ page, site, t }) => {
      await open({ page, site, t }, '/recipes/websocket/')
      const first = await openPage(page)
      await buttonIn(first.block, 'Second page').click()
      const second = viewerIn(first.block, 'Second page')
      for (const { frame } of [first, second]) {
        await expect(frame.getByRole('status')).toHaveText('Connected')
      }
      const long = 'é'.repeat(200)
      await say(first, long)
      await expect(second.frame.locator('li')).toHaveText([long])
      await say(second, 'Hello')
      await expect(first.frame.locator('li')).toHaveText(['Hello', long])
      await second.node.getByLabel('Offline').check()
      await expect(second.frame.getByRole('status')).toContainText('Closed with 1006')
    })

    test('the playground shows modules, a crash, and the page after a save', async ({
      page,
      site,
      t,
    }) => {
      await open({ page, site, t }, '/playground/')
      const { block, frame, enter, notes } = await openPage(page)
      const script = (text) => `res.setHeader('Content-Type', 'text/javascript').end("${text}")`
      await edit(
        page,
        serverOf({
          '/': html(
            '<h1></h1><script type="module" src="a.js"></script><button onclick="location = \'/cookie\'">On</button>',
          ),
          '/a.js': script("import b from './b.js'; document.querySelector('h1').append(b)"),
          '/b.js': script('export default window.location.host'),
          '/cookie': "res.setHeader('Set-Cookie', 'a=1').end('Set')",
          '/crash': 'missing()',
        }),
      )
      await buttonIn(block, 'Reload with a new server').click()
      await expect(frame.locator('h1')).toHaveText('localhost:3000', started)
      await buttonIn(frame, 'On').click()
      await expect(notes).toContainText('This frame keeps none')
      await enter('/crash')
      await expect(block.locator('.served-page .problem')).toContainText('missing is not defined')
      await enter('/typo')
      await expect(frame.locator('pre')).toHaveText('Nothing here', started)
    })

    test('cors says that the frame cannot show it', async ({ page, site, t }) => {
      await open({ page, site, t }, '/recipes/cors/')
      const { node } = await openPage(page)
      await expect(node.locator('.viewport')).toContainText('cannot show CORS')
    })
  })
}

test('a single-page app has its history, deep links and reloads', async ({ page, site }) => {
  await engines.browser({ page, site }, '/recipes/spa/')
  const { node, frame, address, enter } = await openPage(page)
  await expect(frame.locator('nav')).toHaveCSS('display', 'flex')
  await frame.getByRole('link', { name: 'zoë' }).click()
  await expect(address).toHaveValue('http://localhost:3000/users/zo%C3%AB')
  await frame.locator('nav').evaluate((nav) => nav.append('Before the reload'))
  await buttonIn(node, 'Reload').click()
  await expect(frame.locator('nav')).not.toContainText('Before the reload')
  await expect(frame.locator('h1')).toHaveText('zoë')
  await buttonIn(node, 'Back').click()
  await expect(frame.locator('h1')).toHaveText('Users')
  await enter('localhost:3000/users/ann.lee')
  await expect(frame.locator('h1')).toHaveText('ann.lee')
  await buttonIn(node, 'Back').click()
  await expect(frame.locator('h1')).toHaveText('Users')
})

test('static files are shown by their type, on a phone too', async ({ page, site }) => {
  await page.setViewportSize({ width: 360, height: 700 })
  await engines.browser({ page, site }, '/recipes/static-files/')
  const { frame, address, status, enter } = await openPage(page)
  await expect(frame.locator('h1')).toHaveText('Home')
  await enter('/static/docs')
  await expect(address).toHaveValue('http://localhost:3000/static/docs/')
  await enter('static/style.css')
  await expect(frame.locator('pre')).toContainText('margin: 2rem')
  await enter('/statik')
  await expect(status).toHaveText('404 Not Found')
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360)
  const axe = new AxeBuilder({ page }).include('.served-page:not([hidden])').exclude('iframe')
  expect((await axe.setLegacyMode().options({ iframes: false }).analyze()).violations).toEqual([])
})

test('a page reaches no storage and no other server, however it leaves', async ({ context, t }) => {
  const heard = []
  const outside = await serve(t, (req, res) => heard.push(req.url) && res.end())
  outside.server.on('connection', () => heard.push('a connection'))
  const { url } = outside
  // Not the usual page, which takes the browser's reports of these refusals for faults.
  const page = await context.newPage()
  await engines.local({ page, t }, '/playground/')
  const refresh = `<meta http-equiv="refresh" content="0;url=${url}">`
  const script = (code) => html(`<body><script>${code}</script>`)
  const ways = {
    '/link': [html(`<a href="${url}" target="_top">Go</a>`), 'another origin', 'a'],
    '/form': [html(`<form method="post" action="${url}"><button>Go`), 'another origin', 'button'],
    '/redirect': [`res.writeHead(302, { Location: '${url}' }).end()`, 'another origin'],
    '/refresh': [html(refresh), 'leaves out'],
    '/image': [html(`<img src="${url}">`), 'another origin'],
    '/fetch': [script(`fetch('${url}')`), 'another origin'],
    '/socket': [script(`new WebSocket('${url}')`), 'another origin'],
    '/assign': [script(`location.href = '${url}'`), 'another origin'],
    // These get past the frame's own script, and meet the browser's policy.
    '/added-image': [script(`new Image().src = '${url}'`), 'did not load'],
    '/real-location': [script(`window['location'].href = '${url}'`), 'tried to leave'],
    '/added-refresh': [script(`document.head.innerHTML += '${refresh}'`), 'tried to leave'],
    '/parent': [script(`parent.location.href = '${url}'`), 'script failed'],
    '/top': [script(`top.location.href = '${url}'`), 'script failed'],
    '/storage': [script('localStorage.length'), 'script failed'],
    '/token': [script('top.localStorage.length'), 'script failed'],
  }
  const routes = Object.entries(ways).map(([path, [code]]) => [path, code])
  await edit(page, serverOf(Object.fromEntries(routes)))
  const { node, frame, enter } = await openPage(page)
  for (const [path, [, said, control]] of Object.entries(ways)) {
    await enter('/')
    await expect(frame.locator('pre')).toHaveText('Nothing here')
    await enter(path)
    if (control) await frame.locator(control).click()
    await expect(node, path).toContainText(said)
    expect(heard, path).toEqual([])
  }
})
