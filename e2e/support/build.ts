import { test } from '@playwright/test'
import { buildSite } from '../../scripts/serving/build.ts'

test('the site builds', () => {
  test.setTimeout(900_000)
  return buildSite({ ifStale: true })
})
