// Debian 12's awk, which is mawk 1.3.4 of January 2020.
import type { Bytes } from '../../../system/bytes.ts'
import type { Channel } from '../../../system/channels.ts'
import { Failure, reason } from '../support/failure.ts'
import { blocks, chunks, fullChunks, readWhole, splitLines } from '../support/input.ts'
import { inodeOf, type Run, stdioBytes } from '../support/run.ts'
import type { Tool } from '../support/tool.ts'
import { State } from './state.ts'
import { inTurn, type Jump, parseProgram, perform, type Statement } from './statements.ts'
import { applyEscapes, toNumber } from './values.ts'

export const awk: Tool = {
  failureCode: 2,
  // mawk reads its options without getopt.
  rewrite: (args) => ['--', ...args],

  async main(run, { operands }) {
    const state = new State(run)
    let source: Bytes | undefined
    let interactive = false
    while (/^-./.test(operands[0] ?? '')) {
      const word = operands.shift() as Bytes
      const option = word.slice(0, 2)
      if (word === '--') break
      if (/^--[vh]/.test(word)) run.refuse(word)
      if (!/^-[FvfW]/.test(word)) throw new Failure(`not an option: ${word}`)
      const value = word.slice(2) || operands.shift()
      if (value === undefined) throw new Failure(`option ${word} lacks argument`)
      if (option === '-F') assign(state, `FS=${value}`)
      else if (option === '-f')
        source = `${source ?? ''}${await readWhole(run, open(run, value))}\n`
      else if (option === '-W') interactive = value === 'interactive' || run.refuse(`-W ${value}`)
      else if (!assign(state, value)) throw new Failure(`improper assignment: -v ${value}`)
    }
    const rules = parseProgram(
      state,
      source ?? operands.shift() ?? run.refuse('without a program'),
      interactive,
    )

    async function execute(statement: Statement): Promise<Jump> {
      const steps = perform(statement)
      for (let count = 1; ; count++) {
        const { done, value } = steps.next()
        if (done) return value
        if (count % 64 === 0) await run.send()
      }
    }

    const main = inTurn(rules.main)
    const counters = [state.variable('NR'), state.variable('FNR')]
    async function readFile(name: Bytes): Promise<Jump> {
      const input = open(run, name)
      state.variable('FILENAME').value = { input: name }
      state.variable('FNR').value = 0
      // mawk waits until its buffer is full, even on a pipe.
      for await (const block of blocks(
        run,
        (interactive ? chunks : fullChunks)(run, input, stdioBytes),
      )) {
        for (const line of splitLines(block)) {
          for (const counter of counters) counter.value = toNumber(counter.value) + 1
          state.setField(0, { input: line })
          if ((await execute(main)) === 'exit') return 'exit'
        }
      }
    }

    if (!(await execute(inTurn(rules.BEGIN))) && rules.main.length + rules.END.length > 0) {
      if (operands.every((word) => word === '' || assignment.test(word))) operands.push('-')
      for (const word of operands) if (word && !assign(state, word) && (await readFile(word))) break
    }
    await execute(inTurn(rules.END))
  },
}

const assignment = /^([a-z_]\w*)=(.*)/is

/** Returns false if the word is no assignment. */
function assign(state: State, word: Bytes): boolean {
  const [, name, value = ''] = assignment.exec(word) ?? []
  if (name) state.variable(name).value = { input: applyEscapes(value) }
  return name !== undefined
}

function open(run: Run, name: Bytes): Channel {
  try {
    const input = run.open(name)
    return inodeOf(input)?.kind === 'folder' ? run.refuse('on a folder') : input
  } catch (error) {
    run.warnAhead(`cannot open ${name} (${reason(error)})`)
    throw new Failure('')
  }
}
