// The probe as a program: the site's probe.mjs, and the playground's copy.
import { relative } from 'node:path'
import { shellQuote } from '../core/text/words.ts'
import { probe } from './probe.ts'

// Exiting, rather than dying of the signal, also ends a server that the probe has started.
for (const [signal, code] of Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143 })) {
  process.on(signal, () => process.exit(code))
}
// Whoever reads the output, such as `head`, has seen enough.
process.stdout.on('error', () => process.exit(141))
const file = relative('.', process.argv[1] ?? '')
// The site's build writes its own address here.
const site = process.env.COOKBOOK_SITE ?? 'http://localhost:4321/'
process.exitCode = await probe(process.argv.slice(2), { command: `node ${shellQuote(file)}`, site })
