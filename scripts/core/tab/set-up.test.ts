import assert from 'node:assert/strict'
import { test } from 'node:test'
import { stepsNeeded } from './set-up.ts'

const steps = [
  'post() { curl localhost:3000 "$@"; }',
  'curl -sc jar -d user=ann localhost:3000/login',
  'DEADLINE_MS=5s node server.ts',
  "echo 'Buy tea' > note.txt",
  'link=$(curl -s -F file=@note.txt localhost:3000/files)',
].map((command) => ({ command }))

test('a command needs the steps up to the one that makes what it names', () => {
  for (const [command, count] of Object.entries({
    'curl localhost:3000/post/jar/link': 0,
    'post -d name=Ann': 1,
    'curl -b jar localhost:3000': 2,
    'curl -c jar localhost:3000': 0,
    'echo $DEADLINE_MS': 0,
    'curl -F file=@note.txt localhost:3000': 4,
    'curl "localhost:3000$link"': 5,
  })) {
    assert.equal(stepsNeeded(command, steps), count, command)
  }
})
