import { parseArgs } from 'node:util'
import { buildSite } from '../serving/build.ts'

export const help: string = `cookbook build [--if-stale]

Builds the static site in dist/.

  --if-stale  do nothing when dist/ is up to date

COOKBOOK_SITE_URL is the origin where it will be published, and COOKBOOK_BASE its path there.
COOKBOOK_REPOSITORY is the URL of the repository, for the site to link to.`

export async function run(args: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: { 'if-stale': { type: 'boolean' } } })
  await buildSite({ ifStale: values['if-stale'] })
  return 0
}
