// eject.spec.ts holds every recipe to the rules in support/http-rules.ts. This shows that they can fail.
import { pageWith, serverWith } from '#testing/cookbook'
import { loadRecipe } from '../scripts/catalogue/recipes.ts'
import { runBlock } from '../scripts/core/terminals/run-block.ts'
import { Session } from '../scripts/runner/session.ts'
import { parsePage } from '../scripts/transcript/parse.ts'
import { expect, test } from './support/fixtures.ts'
import { brokenRules, withRecorder } from './support/http-rules.ts'

test('a server that breaks each rule is caught', async () => {
  const server = serverWith(`const route = req.method + ' ' + req.url
  if (route === 'GET /') res.end('Hi\\n')
  else if (route === 'POST /notes') req.once('data', () => req.pause() && res.end('Ok\\n'))
  else if (req.url === '/notes') res.writeHead(405).end()
  else if (req.url === '/half') res.write('Half\\n', () => res.destroy())
  else res.writeHead(404).end()`)
  const { blocks } = parsePage(
    pageWith(`~~~console
$ curl localhost:3000/
Hi
$ curl -d a localhost:3000/notes
Ok
$ curl -s localhost:3000/half
Half
~~~`),
  )
  const files = new Map([['server.ts', withRecorder(server)]])
  await using session = await Session.start(loadRecipe('hello-server'), { files })
  await runBlock(session, blocks[0])
  expect((await brokenRules(session)).map((text) => text.split(':')[0])).toEqual(
    expect.arrayContaining([
      'GET /, head',
      'GET /, wrong-method',
      'POST /notes, allow',
      'POST /notes, lost-refusal',
      'GET /half, cut-response',
    ]),
  )
})
