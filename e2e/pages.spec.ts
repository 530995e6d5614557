// Every documented block, once, with real curl. run.spec.ts also runs each alone.
import { loadRecipes } from '../scripts/catalogue/recipes.ts'
import { verifyPage } from '../scripts/verify/verify-page.ts'
import { expect, skipWithoutService, test } from './support/fixtures.ts'

for (const recipe of loadRecipes()) {
  test(`${recipe.name}: its transcripts hold, in order`, async () => {
    skipWithoutService(recipe)
    const { problems, status } = await verifyPage(recipe, { inOrderOnly: true })
    expect(problems).toEqual([])
    expect(status).toBe('passed')
  })
}
