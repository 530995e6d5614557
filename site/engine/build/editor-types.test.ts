import assert from 'node:assert/strict'
import { posix } from 'node:path'
import { test } from 'node:test'
import { isBorrowed } from '../../../scripts/core/files/disk.ts'
import { answerFiles, loadExercises } from '../../../scripts/workshop/exercises.ts'
import { BundledChecker } from '../../browser/typescript/bundled-checker.ts'
import { buildEditorTypes, typesManifest } from './editor-types.ts'
import { licenceNotices } from './licences.ts'
import { allProjects } from './projects.ts'

const projects = allProjects()
const types = await buildEditorTypes(projects)
const bundled = new BundledChecker(async (url) => JSON.parse(types.output.get(url)))

async function mistakesIn(files, project = projects[0]) {
  const own = [...files].filter(([path]) => /^(?!\.\.\/).*\.ts$/.test(path))
  const texts = own.map(([path, content]) => [path, String(content)])
  const checker = await bundled.open(typesManifest(project, types), texts)
  const found = own.flatMap(([path]) => checker.mistakesIn(path))
  return found.map(({ path, line, message }) => `${path}:${line}: ${message}`)
}

const mistakesInCode = (code) => mistakesIn([['server.ts', code]])

test('the editor finds no error in any recipe, starter or solution', async () => {
  const solutions = loadExercises().map((exercise) => ({
    path: `solutions/${exercise.name}`,
    shipped: () => answerFiles(exercise.recipe, 'solution'),
  }))
  // Side by side in one program, since each new program reads Node's declarations again.
  const files = [...projects, ...solutions].flatMap((project) => {
    const own = [...project.shipped()].filter(([path]) => !isBorrowed(path))
    return [...own, ...typesManifest(project, types).borrowed].map(([path, content]) => [
      posix.join(project.path, 'own', path),
      content,
    ])
  })
  assert.ok(files.length > projects.length + solutions.length)
  assert.deepEqual(await mistakesIn(files), [])
})

test('it finds the files that a recipe borrows from others', async () => {
  const project = projects.find(({ path }) => path === 'recipes/production-server')
  assert.deepEqual(await mistakesIn(project.shipped(), project), [])
})

test('every package has types, rather than passing as any', async () => {
  const names = Object.keys(types.shared.packages)
  const code = names.map((name, n) => `import * as p${n} from '${name}'; const n${n}: 0 = p${n}`)
  const found = await mistakesInCode(code.join('\n'))
  assert.equal(found.length, names.length)
  for (const mistake of found) assert.match(mistake, /is not assignable to type '0'/)
})

test('what Node would refuse is an error', async () => {
  for (const [code, message] of [
    ['document.title', /Cannot find name 'document'/],
    ["import { ServerOptions } from 'node:http'", /must be imported using a type-only import/],
    ['enum Drink { tea }', /erasableSyntaxOnly/],
    ["import { a } from './missing.ts'", /Cannot find module/],
  ]) {
    assert.match((await mistakesInCode(code)).join(), message)
  }
})

test('the notices cover TypeScript and the declarations', () => {
  const notices = licenceNotices(types.inputs)
  for (const name of ['typescript', '@types/node', 'undici-types', '@types/express', 'bullmq']) {
    assert.match(notices, new RegExp(`^${name} \\d`, 'm'))
  }
  assert.match(notices, /TypeScript ThirdPartyNotices/)
})
