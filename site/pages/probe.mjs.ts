import { join } from 'node:path'
import type { APIRoute } from 'astro'
import { build } from 'esbuild'
import { licence } from '../../scripts/eject/piece-files.ts'
import { packageRoot } from '../../scripts/support/paths.ts'
import { urlOf } from '../addresses/links.ts'

// Not minified, so that a reader can see what it will send before running it.
export const GET: APIRoute = async () => {
  const { outputFiles } = await build({
    entryPoints: [join(packageRoot, 'scripts/probe/main.ts')],
    absWorkingDir: packageRoot,
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    define: { 'process.env.COOKBOOK_SITE': JSON.stringify(urlOf('')) },
    banner: { js: `/* The Node HTTP Cookbook's probe: ${urlOf('probe/')}\n\n${licence()}*/` },
  })
  return new Response(outputFiles[0]?.text)
}
