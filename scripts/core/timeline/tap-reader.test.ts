import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { tapMarker } from './events.ts'
import { tapReader } from './tap-reader.ts'

const event = { type: 'signal', name: 'SIGTERM', at: 1 }
const line = `${tapMarker}${JSON.stringify(event)}\n`

test("the tap's lines are taken out wherever the output is cut", () => {
  const text = `half ${line}a line\x1e\n${line}${line}${tapMarker}{no JSON}\nend\n`
  const cuts = fc.array(fc.nat(text.length))
  const holds = fc.property(cuts, (places) => {
    const events = []
    const read = tapReader((it) => events.push(it))
    const ends = [0, ...places.sort((a, b) => a - b)]
    const output = ends.map((start, index) => read(text.slice(start, ends[index + 1])))
    assert.equal(output.join(''), `half a line\x1e\n${tapMarker}{no JSON}\nend\n`)
    assert.deepEqual(events, [event, event, event])
  })
  fc.assert(holds, { seed: 1 })
})

test("a stack trace has none of the tap's frames", () => {
  const own = '    at run (file:///a/server.ts:3:1)\n'
  const trace = `Error\n    at Socket.value (file:///a/runner/cookbook-tap.ts:1:2)\n${own}`
  assert.equal(tapReader(assert.fail)(trace), `Error\n${own}`)
})
