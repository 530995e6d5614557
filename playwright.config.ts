import { defineConfig } from '@playwright/test'
import { quickBrowserTests } from './scripts/support/test-suites.ts'
import { chromiumArgs, findQuickestChromium } from './testing/chromium.ts'

const testMatch = ['e2e/{,site/,engine/}*.spec.ts', 'recipes/**/*.spec.ts']
const dependencies = ['build']

export default defineConfig({
  projects: [
    { name: 'build', testMatch: 'e2e/support/build.ts' },
    { name: 'quick', testMatch, grep: quickBrowserTests, dependencies },
    { name: 'sweep', testMatch, grepInvert: quickBrowserTests, dependencies },
    { name: 'platforms', testMatch: 'e2e/platforms/*.spec.ts', dependencies },
  ],
  fullyParallel: true,
  forbidOnly: Boolean(process.env.CI),
  retries: 0,
  workers: 3,
  // Limits for a hang, not measures of speed.
  timeout: 300_000,
  expect: { timeout: 45_000 },
  reporter: 'list',
  use: {
    actionTimeout: 90_000,
    launchOptions: { executablePath: findQuickestChromium(), args: chromiumArgs },
  },
})
