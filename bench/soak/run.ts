// Drives recipes' own servers with mixed clients. Started by `cookbook soak`.
import { messageOf, unknownName } from '../../scripts/core/text/errors.ts'
import { scenarioNames } from './scenario.ts'
import { soak } from './soak.ts'

const options: { names: string[]; seconds: number } = JSON.parse(process.argv[2] ?? '')
const known = scenarioNames()
const unknown = options.names.find((name) => !known.includes(name))
if (unknown) {
  console.error(unknownName('scenario', unknown, known).message)
  process.exit(2)
}
const chosen = known.filter((name) => options.names.length === 0 || options.names.includes(name))
const failed: string[] = []
for (const name of chosen) {
  console.log(name)
  await soak(name, options.seconds).catch((error) => {
    failed.push(name)
    console.log(`  FAILED: ${messageOf(error)}`)
  })
}
const summary = `${chosen.length - failed.length} passed, ${failed.length} failed`
console.log(failed.length > 0 ? `${summary}: ${failed.join(', ')}` : summary)
process.exit(failed.length > 0 ? 1 : 0)
