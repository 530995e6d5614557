import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, test } from '#testing/browser'

async function sign(page, name, message) {
  await page.getByLabel('Name').fill(name)
  await page.getByLabel('Message').fill(message)
  await page.getByRole('button', { name: 'Sign' }).click()
}

test('errors keep the input, and a reload does not post again', async ({
  page,
  startRecipe,
}) => {
  await page.goto((await startRecipe('forms')).url)
  const message = '\n</textarea><b>Привет</b> 你好\nمرحبا 🎉 1+1 & 100%'
  await sign(page, '  ', message)
  await expect(page.getByLabel('Name')).toHaveAccessibleDescription(
    'Enter your name',
  )
  await expect(page.getByLabel('Message')).toHaveValue(message)

  await sign(page, '"><i>Zoë', message)
  await expect(page.locator('article')).toHaveCount(1)
  await page.reload()
  await expect(page.locator('article h2')).toHaveText(['"><i>Zoë'])
  expect(await page.locator('article p').textContent()).toBe(message.trim())
})

test('a huge paste shows the limit', async ({ page, startRecipe }) => {
  await page.goto((await startRecipe('forms')).url)
  await page.locator('form').evaluate((form) => {
    const field = { type: 'hidden', name: 'extra', value: 'a'.repeat(5e6) }
    form.append(Object.assign(document.createElement('input'), field))
  })
  await sign(page, 'Ann', 'Hi')
  await expect(page.getByText('The limit is 65536 bytes')).toBeVisible()
})

test('a form on another origin is refused', async ({ page, startRecipe }) => {
  const { url } = await startRecipe('forms')
  const other = createServer((_req, res) => {
    res.setHeader('Content-Type', 'text/html')
    res.end(`<form method="post" action="${url}"><button>Go</button>
      <input name="name" value="Ann"><input name="message" value="Hi"></form>`)
  })
  await once(other.listen(0, '127.0.0.1').unref(), 'listening')
  // Another site, and then another port of the same site.
  for (const host of ['127.0.0.1', 'localhost']) {
    await page.goto(`http://${host}:${other.address().port}`)
    await page.getByRole('button').click()
    await expect(page.getByText('posted from another site')).toBeVisible()
  }
  other.close()
  await page.goto(url)
  await expect(page.locator('article')).toHaveCount(0)
})
