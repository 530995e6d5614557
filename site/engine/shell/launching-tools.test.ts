import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { needsDebianTools } from '../programs/tools/testing/compare.ts'
import { Machine, runReal } from '../programs/tools/testing/machines.ts'
import { Unavailable } from '../system/errors.ts'
import { bash } from './bash.ts'

const run = (line) => new Machine({}, { bash }).run(['bash', '-c', line])

describe('tools that start programs, in the shell', needsDebianTools, () => {
  for (const line of [
    String.raw`seq 4 | xargs -n 2 printf '%s-%s\n'`,
    'seq 2 | xargs echo -n',
    'seq 2 | xargs -n 1 false; echo $?',
    `seq 2 | xargs -I {} bash -c 'echo {}; exit 255'; echo $?`,
    `env A=1 bash -c 'echo $A'`,
    // The pipe ends only if the signal reaches the command's own children.
    `timeout 0.2 bash -c 'sleep 600 | cat; echo no' | cat; echo done`,
  ]) {
    test(line, async () => assert.deepEqual(await run(line), runReal(line, '', {})))
  }
})

test("a builtin's message is not passed off as the program's", async () => {
  await assert.rejects(new Machine({}, { bash }).run(['xargs', 'printf', '%d'], 'x'), Unavailable)
})
