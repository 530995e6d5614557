import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import { cookbook, startCookbook, writeTree } from '#testing/cookbook'
import { scratchFolder, startProcess } from '#testing/process'
import { listFiles } from '../scripts/catalogue/files.ts'
import { answerFiles, loadExercise, loadExercises } from '../scripts/workshop/exercises.ts'
import { readProgress } from '../scripts/workshop/progress-on-disk.ts'
import { loadTracks } from '../scripts/workshop/tracks.ts'
import { findProblems } from '../scripts/workshop/tutor.ts'
import { Workspace } from '../scripts/workspace/workspace.ts'

const solution = String(answerFiles(loadExercise('routing').recipe, 'solution').get('server.ts'))
const answer = 'exercises/routing/server.ts'

function learner(t, files = {}) {
  const root = scratchFolder(t)
  writeTree(root, files)
  const options = { env: { COOKBOOK_WORKSPACE: root }, cwd: root }
  return {
    root,
    run: (...args) => cookbook(t, ['workshop', ...args], options),
    start: (...args) => startCookbook(t, ['workshop', ...args], options),
    read: (path) => readFileSync(join(root, path), 'utf8'),
  }
}

describe('workshop', { concurrency: 2 }, () => {
  test('from the starter to a pass, with a file saved on Windows', async (t) => {
    const { root, run, start, read } = learner(t)
    assert.match((await run('check', 'routing')).output, /not started.*start routing/)
    assert.match((await run('start', 'routing')).output, /\$ curl localhost:3000\/wiki\/Tea/)
    const failed = await run('check', 'routing')
    assert.match(
      failed.output,
      /\$ curl \S+\/revisions\n +- expected {2}\+ yours\n +- 3\n +\+ Not Found/,
    )
    assert.equal(failed.code, 1)
    assert.doesNotMatch((await run('hint', 'routing')).output, /Hint 2/)
    assert.match((await run('hint', 'routing')).output, /Hint 1 of 3[\s\S]*Hint 2 of 3/)
    assert.match((await run('solution', 'routing')).output, /^- \/\/ TODO[\s\S]*^\+ router\.mount/m)

    writeTree(root, { [answer]: '\n\nnope()\n' })
    await run('start', 'routing')
    assert.equal(read(answer), '\n\nnope()\n')
    const watcher = start('check', 'routing', '--watch')
    await watcher.printed(/server\.ts:3: ReferenceError: nope is not defined/)
    writeTree(root, { [answer]: `\uFEFF${solution.replaceAll('\n', '\r\n')}` })
    await watcher.printed(/Passed/)
    assert.match((await run()).output, /1 of \d+ done[\s\S]*done +routing/)
  })

  test('a type error is mentioned, and does not fail an answer that works', async (t) => {
    const { run } = learner(t, { [answer]: `const count: number = 'none'\n${solution}` })
    const { code, output } = await run('check', 'routing')
    assert.match(output, /Passed[\s\S]*1 type error.*\nserver\.ts:1: Type 'string' is not/)
    assert.equal(code, 0)
  })

  test('a failed check shows one difference, even if its command is repeated', async () => {
    const exercise = loadExercise('hello-server')
    assert.equal((await findProblems(exercise, exercise.shipped())).length, 1)
  })

  test('reset keeps a backup', async (t) => {
    const { root, run, read } = learner(t, { [answer]: '// mine\n' })
    assert.equal((await run('reset', 'routing')).code, 0)
    assert.match(read(answer), /TODO/)
    const backup = listFiles(root).find((path) => path.startsWith('backups/'))
    assert.equal(read(backup), '// mine\n')
  })

  const unreadable = {
    'cut short': ['{"version":1,"exerc', /progress\.json is damaged/],
    'of the wrong shape': ['{"version":1,"exercises":[]}', /damaged \(exercises/],
    'of a newer format': ['{"version":2}', /format 2, from a newer cookbook/],
  }
  for (const [name, [content, message]] of Object.entries(unreadable)) {
    test(`progress that is ${name} is reported and kept`, async (t) => {
      const { run, read } = learner(t, { 'progress.json': content, [answer]: solution })
      for (const args of [[], ['check', 'routing']]) {
        const { code, output } = await run(...args)
        assert.match(output, message)
        assert.equal(code, 2)
      }
      assert.equal(read('progress.json'), content)
    })
  }

  test('writers in several processes lose nothing, unknown fields included', async (t) => {
    const { root } = learner(t, {
      'progress.json': '\uFEFF{"version":1,"later":true,\r\n"exercises":{}}',
    })
    const script = `
      const { updateEntry } = await import('${new URL('../scripts/workshop/progress-on-disk.ts', import.meta.url)}')
      const { Workspace } = await import('${new URL('../scripts/workspace/workspace.ts', import.meta.url)}')
      console.log('ready')
      process.stdin.once('data', () => {
        for (let i = 0; i < 25; i++) updateEntry(new Workspace('.'), 'a', (entry) => entry.hints++)
        process.exit()
      })`
    const writers = [1, 2, 3].map(() =>
      startProcess(t, process.execPath, ['-e', script], { cwd: root }),
    )
    await Promise.all(writers.map(({ printed }) => printed(/ready/)))
    for (const { child } of writers) child.stdin.write('go')
    await Promise.all(writers.map(({ exited }) => exited))
    assert.deepEqual(readProgress(new Workspace(root)), {
      version: 1,
      later: true,
      exercises: { a: { hints: 75 } },
    })
  })

  test("an instructor's own track is followed, and its mistakes are named", async (t) => {
    const track = (name) =>
      `title: Mine\ndescription: A.\ngoals: [B]\nsteps:\n  - { exercise: ${name}, minutes: 15 }\n`
    const { run } = learner(t, { 'mine.yaml': track('routing'), 'bad.yaml': track('ruoting') })
    await run('--track', 'mine.yaml')
    assert.match(
      (await run('--track', 'bad.yaml')).output,
      /bad\.yaml:\d+: step 1: .*Did you mean "routing"/,
    )
    assert.match((await run()).output, /^Mine: 0 of 1 done[\s\S]*Next: .*start routing/)
  })

  test('the tracks take the time that they claim', () => {
    assert.deepEqual(
      loadTracks().map(({ name, minutes }) => [name, minutes]),
      [
        ['ninety-minutes', 90],
        ['one-day', 480],
      ],
    )
    for (const { exercise, minutes } of loadTracks().flatMap(({ steps }) => steps)) {
      assert.ok(minutes >= (exercise?.minutes ?? 0), exercise?.name)
    }
    assert.ok(loadExercises().length >= 12)
  })
})
