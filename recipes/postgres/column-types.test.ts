import assert from 'node:assert/strict'
import { test } from 'node:test'
import { needsPostgres, startPostgres } from '#testing/postgres'
import { csvRow } from '../streaming/csv.ts'
import { createPool } from './database.ts'

process.env.TZ = 'Europe/Berlin'

const big = '9007199254740993'
const quoted = (text) => `"${text.replaceAll('"', '""')}"`
/** A type, a value as SQL has it, that value in JSON, and its CSV cell. */
const values = [
  ['date', '1990-03-15', '"1990-03-15"', '1990-03-15'],
  ['date', 'infinity', '"infinity"', 'infinity'],
  // Berlin's clocks skipped this hour.
  ['timestamp', '2026-03-29 02:30', '"2026-03-29 02:30:00"'],
  ['timestamptz', '2026-03-03 11:00+01', '"2026-03-03T10:00:00.000Z"'],
  ['timestamptz', '2026-03-03 10:00:00.5799Z', '"2026-03-03T10:00:00.5799Z"'],
  ['timestamptz', 'infinity', '"infinity"'],
  ['time', '02:30', '"02:30:00"'],
  ['interval', '1 day 2 hours', '"1 day 02:00:00"'],
  ['interval', '-1 day', '"-1 days"', "'-1 days"],
  ['int', '-5', '-5', '-5'],
  ['bigint', '-5', '"-5"'],
  ['bigint', big, `"${big}"`, `'${big}`],
  ['numeric', '-12.50', '"-12.50"'],
  ['numeric', 'NaN', '"NaN"'],
  ['real', '0.1', '0.1', '0.1'],
  ['float8', 'NaN', '"NaN"'],
  ['float8', '-Infinity', '"-Infinity"', "'-Infinity"],
  ['bool', 'f', 'false', 'false'],
  ['text', null, 'null', ''],
  ['text', 'Zoë 日本', '"Zoë 日本"'],
  ['text', '=1+1', '"=1+1"', "'=1+1"],
  ['text', '01234', '"01234"', "'01234"],
  ['bytea', '\\x00ff', '{"type":"Buffer","data":[0,255]}', '\\x00ff'],
  ['point', '(1,2)', '{"x":1,"y":2}'],
  ['daterange', '[1990-03-15,)', '"[1990-03-15,)"', '"[1990-03-15,)"'],
  ['json', `{"id":${big},"a":1.50}`, `{"id":${big},"a":1.5}`],
  ['json', '[1e400,1e-400]', '[1e400,1e-400]'],
  ['jsonb', '[0.1234567890123456789,1]', '[0.1234567890123456789,1]'],
  ['jsonb', big, big, `'${big}`],
  ['jsonb[]', `{${big},NULL}`, `[${big},null]`],
  ['date[]', '{{1990-03-15},{NULL}}', '[["1990-03-15"],[null]]'],
  ['numeric[]', `{${big},-0.10}`, `["${big}","-0.10"]`],
  ['float8[]', '{1.5,NaN}', '[1.5,"NaN"]'],
  ['text[]', '{"a,b",c}', '["a,b","c"]'],
]

test('values keep their meaning', needsPostgres, async (t) => {
  t.mock.method(console, 'error', () => {})
  const { url } = await startPostgres(t)
  const pool = createPool(url, { waitMs: 60_000 })
  t.after(() => pool.end())
  const read = async (type, value) =>
    (await pool.query(`SELECT $1::${type} AS value`, [value])).rows[0].value

  for (const [type, text, json, cell] of values) {
    const value = await read(type, text)
    assert.equal(JSON.stringify(value), json)
    const usualCell = typeof value === 'string' ? value : quoted(json)
    assert.equal(csvRow([value, 'end']), `${cell ?? usualCell},end\r\n`)
    if (typeof value !== 'string' && !type.endsWith('[]')) continue
    assert.equal(JSON.stringify(await read(type, value)), json)
  }
  // These fit, although they are long.
  const fitting = [0.1 + 0.2, 1e21, 2 ** 53 - 1]
  assert.deepEqual(await read('jsonb', JSON.stringify(fitting)), fitting)
})
