// What readers saved before a recipe's packages, its pieces or its exercise's check changed.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { cookbook, writeTree } from '#testing/cookbook'
import { request } from '#testing/http'
import { scratchFolder } from '#testing/process'
import { loadRecipe } from '../scripts/catalogue/recipes.ts'
import { withCrashSite } from '../scripts/core/terminals/crash-site.ts'
import { Session } from '../scripts/runner/session.ts'
import { loadExercise } from '../scripts/workshop/exercises.ts'
import { findProblems } from '../scripts/workshop/tutor.ts'
import { recipeProject } from '../scripts/workspace/project.ts'
import { Workspace } from '../scripts/workspace/workspace.ts'

// Never change what is in these fixtures.
const saved = join(import.meta.dirname, 'fixtures/workspace-older-recipes')
const answers = JSON.parse(
  readFileSync(join(import.meta.dirname, 'fixtures/workspace-older-answers.json'), 'utf8'),
)

const copyOf = (name) => new Workspace(saved).files(recipeProject(loadRecipe(name)))

test('an older copy of production-server still runs', async () => {
  const files = copyOf('production-server')
  await using session = await Session.start(loadRecipe('production-server'), { files })
  assert.match((await request(session.sandbox.port, '/fibonacci/10')).text, /^\{"result":55\}/)
})

test('a copy that imports a dropped package is told the way on, which works', async () => {
  const [recipe, files] = [loadRecipe('profiling'), copyOf('profiling')]
  const error = await Session.start(recipe, { files }).catch((error) => error)
  assert.equal(
    withCrashSite(error.asProblem(0)).message,
    'Your copy imports "prom-client", which the cookbook no longer has. Import the same names from "@prometheus-io/client".',
  )
  for (const [path, content] of files) {
    files.set(path, String(content).replace('prom-client', '@prometheus-io/client'))
  }
  await using session = await Session.start(recipe, { files })
  const { text } = await request(session.sandbox.env.ADMIN_PORT, '/metrics')
  assert.match(text, /^nodejs_eventloop_lag_seconds /m)
})

test('ejected, an older copy depends on what it imports', async (t) => {
  const cwd = scratchFolder(t)
  const env = { COOKBOOK_WORKSPACE: saved, INIT_CWD: cwd }
  await cookbook(t, ['eject', 'profiling', join(cwd, 'app'), '--edited'], { cwd, env })
  const { dependencies } = JSON.parse(readFileSync(join(cwd, 'app/package.json'), 'utf8'))
  assert.match(dependencies['prom-client'], /^\^15/)
})

for (const name of new Set(Object.keys(answers).map((path) => path.split('/')[1]))) {
  test(`an older right answer to ${name}, with the files that it was given, still passes`, async (t) => {
    const root = scratchFolder(t)
    writeTree(root, answers)
    const exercise = loadExercise(name)
    assert.deepEqual(await findProblems(exercise, new Workspace(root).files(exercise)), [])
  })
}
