import { loadRecipes } from '../../scripts/catalogue/recipes.ts'
import { services } from '../../scripts/catalogue/services.ts'
import { expect, test } from '../support/fixtures.ts'

async function search(page, query) {
  await page.getByRole('button', { name: 'Search recipes' }).click()
  await page.getByRole('dialog').getByRole('textbox').fill(query)
  return page.getByRole('dialog').getByRole('listitem')
}

test('search finds a recipe by a word of its prose, and shows that prose', async ({
  page,
  site,
}) => {
  await page.goto(site.origin)
  const first = (await search(page, 'Piscina')).first()
  await expect(first.getByRole('paragraph')).toContainText(/piscina/i)
  await first.getByRole('link').click()
  await expect(page).toHaveURL(/\/recipes\/worker-pool\/#/)
})

test('a whole pasted error leads, by the keyboard, to where it is shown', async ({
  page,
  site,
}) => {
  await page.goto(`${site.origin}/recipes/gzip/`)
  await page.getByRole('button', { name: 'Search recipes' }).waitFor()
  await page.keyboard.press('Control+k')
  await page.keyboard.insertText(`Error: listen EADDRINUSE: address already in use :::8080
    at Server.setupListenHandle [as _listen2] (node:net:1908:16)
    at listenInCluster (node:net:1965:12)`)
  await page.keyboard.press('Enter')
  await expect(page).toHaveURL(/\/recipes\/hello-server\/#the-port-is-already-in-use$/)
  await expect(page.getByText('Error: listen EADDRINUSE', { exact: false })).toBeInViewport()
})

test('search says when it finds nothing, and tries again after a failed download', async ({
  page,
  site,
  complaints,
}) => {
  await page.goto(site.origin)
  await page.route('**/search.json', (route) => route.abort())
  await search(page, 'zzzzqq')
  const status = page.getByRole('dialog').getByRole('status')
  await expect(status).toContainText('could not be downloaded')
  await page.unroute('**/search.json')
  await page.keyboard.type('q')
  await expect(status).toHaveText('No page has those words.')
  complaints.length = 0
})

test('search finds the courses, and the words of the guides', async ({ page, site }) => {
  await page.goto(site.origin)
  for (const [query, address] of [
    ['workshop', /\/tracks\/[\w-]+\/$/],
    ['Windows Subsystem for Linux', /\/reading-the-examples\/#the-shell$/],
  ]) {
    await search(page, query)
    await page.keyboard.press('Enter')
    await expect(page).toHaveURL(address)
  }
})

test('every section that a result can name is on its page, under that heading', async ({
  page,
  site,
}) => {
  await page.goto(site.origin)
  const wrong = await page.evaluate(async () => {
    const letters = (text) => text?.replace(/[^\p{L}\d]/gu, '')
    const wrong = []
    for (const { path, sections } of await (await fetch('/search.json')).json()) {
      const html = await (await fetch(`/${path}`)).text()
      const built = new DOMParser().parseFromString(html, 'text/html')
      for (const { anchor, heading } of sections.filter(({ anchor }) => anchor)) {
        const found = built.getElementById(anchor)?.textContent
        if (letters(found) !== letters(heading)) wrong.push(`${path}#${anchor}`)
      }
    }
    return wrong
  })
  expect(wrong).toEqual([])
})

test('the page on cloning names each recipe that needs a database', async ({ page, site }) => {
  await page.goto(`${site.origin}/clone/`)
  for (const recipe of loadRecipes()) {
    for (const name of recipe.services) {
      const item = page.locator('main li', { hasText: services[name].variable })
      await expect(item).toContainText(services[name].title)
      await expect(item.getByRole('link', { name: recipe.title })).toBeVisible()
    }
  }
})
