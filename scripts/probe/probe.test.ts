import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import { generate } from 'selfsigned'
import { cookbook, writeTree } from '#testing/cookbook'
import { freePort, serve } from '#testing/http'
import { needsNginx, startNginxWith } from '#testing/nginx'
import { scratchFolder, startProcess } from '#testing/process'
import { needs, run } from '#testing/programs'
import { packageRoot } from '../support/paths.ts'
import { readOptions } from './options.ts'
import { probe, probeFile } from './testing/probing.ts'

const patient = ['--json', '--wait', '30', '--idle', '1']
const faulty = 'scripts/probe/testing/faulty-server.ts'
const notPassed = ({ results }) =>
  Object.fromEntries(Object.entries(results).filter(([, it]) => it === 'fail' || it === 'advice'))

// Reading the options opens no connection.
test('a host other than this machine takes --mine', () => {
  for (const host of [
    'a.invalid',
    '127.0.0.1.invalid',
    'localhost.invalid',
    '192.0.2.1',
    '[2001:db8::1]',
  ]) {
    assert.throws(() => readOptions([`http://${host}/`]), /is not this machine.*--mine/)
    assert.equal(readOptions([`http://${host}/`, '--mine']).target.url.hostname, host)
  }
  for (const url of ['localhost:3000', 'http://127.1', 'https://[::1]/']) readOptions([url])
  for (const flag of ['--post', '--events']) {
    assert.throws(() => readOptions(['localhost', flag, '//a.invalid/']), /one server at a time/)
  }
})

test('a mistake in the arguments is named', () => {
  for (const [args, message] of [
    [[], /Give one URL/],
    [['ftp://localhost'], /starts with http/],
    [['http://ann:secret@localhost'], /send them with --header/],
    [['localhost', '--header', 'No colon'], /'Name: value'/],
    [['localhost', '--wait', 'long'], /number of seconds/],
    [['localhost', '--only', 'gzp'], /named "gzp".* gzip, /],
  ]) {
    assert.throws(() => readOptions(args), message)
  }
})

describe('the probe', { concurrency: 3 }, () => {
  const away = { Location: 'http://a.invalid/\x9b2J' }
  for (const [what, listener, line, ...args] of [
    ['slow', () => {}, /did not answer in 0.2 s/, '--wait', '0.2'],
    ['behind a log-in', (_req, res) => res.writeHead(401).end(), /answers 401.*--header/],
    [
      'redirecting',
      (_req, res) => res.writeHead(302, away).end(),
      /redirects to http:..a.invalid.\\u\{9b\}2J/,
    ],
    ['failing', (_req, res) => res.writeHead(500).end(), /answers 500/],
    ['not speaking HTTP', (req) => req.socket.end('Hello\r\n'), /no answer that could be read/],
  ]) {
    test(`says so of a server that is ${what}`, async (t) => {
      const { code, output } = await probe(t, [(await serve(t, listener)).url, ...patient, ...args])
      assert.match(output, line)
      assert.equal(code, 2)
    })
  }

  test('says so of a server that is down, or that does not start', async (t) => {
    const url = `127.0.0.1:${await freePort(t)}`
    assert.match((await cookbook(t, ['probe', url])).output, /Nothing listens on/)
    assert.match(
      (await probe(t, [url, '--start', 'echo Oops; exit 3'])).output,
      /exit code 3.*\nOops/,
    )
    const taken = await serve(t, (_req, res) => res.end())
    assert.match((await probe(t, [taken.url, '--start', 'true'])).output, /already listens/)
  })

  test('works over HTTPS, once the certificate is trusted', async (t) => {
    const altNames = [{ type: 7, ip: '127.0.0.1' }]
    const made = await generate([{ name: 'commonName', value: 'localhost' }], {
      algorithm: 'sha256',
      extensions: [{ name: 'subjectAltName', altNames }],
    })
    const server = createServer({ key: made.private, cert: made.cert }, (_req, res) =>
      res.end('Hi'),
    )
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    t.after(() => server.close().closeAllConnections())
    const url = `https://127.0.0.1:${server.address().port}/`
    assert.match((await probe(t, [url])).output, /not trusted.*NODE_EXTRA_CA_CERTS/)
    assert.match((await probe(t, [url.replace('https', 'http')])).output, /may speak https/)
    const env = { NODE_EXTRA_CA_CERTS: join(scratchFolder(t), 'cert.pem') }
    writeFileSync(env.NODE_EXTRA_CA_CERTS, made.cert)
    const { results } = await probe(t, [url, ...patient], { env })
    assert.deepEqual([results.head, results['content-length']], ['pass', 'pass'])
  })

  test('outlasts a flood, with few requests and only safe ones', async (t) => {
    const methods = []
    const { url } = await serve(t, (req, res) => {
      methods.push(req.method)
      if (req.method === 'HEAD') return res.end()
      const pour = () => res.write('x'.repeat(2 ** 18))
      res.on('drain', pour)
      pour()
    })
    const { code, results } = await probe(t, [url, ...patient])
    assert.deepEqual(
      [code, results['content-length'], results['bad-json']],
      [0, 'untested', 'untested'],
    )
    assert.deepEqual(new Set(methods), new Set(['GET', 'HEAD', 'PROPFIND']))
    assert.ok(methods.length < 100, `${methods.length} requests`)
  })

  test('passes nothing after a crash, unless it can start the server again', async (t) => {
    const env = { PORT: `${await freePort(t)}` }
    const server = startProcess(
      t,
      process.execPath,
      [join(packageRoot, 'recipes/hello-server/naive.ts')],
      { env },
    )
    await server.printed(/Listening/)
    const only = ['--only', 'odd-path,climbing-path']
    const { results } = await probe(t, [`127.0.0.1:${env.PORT}`, ...patient, ...only])
    assert.deepEqual(results, { 'odd-path': 'fail', 'climbing-path': 'untested' })
    const started = await probeFile(t, 'recipes/hello-server/naive.ts', '/', ...only)
    assert.deepEqual(started.results, { 'odd-path': 'fail', 'climbing-path': 'pass' })
    assert.match(
      started.findings[0].detail,
      /stopped answering after this, with TypeError: Invalid URL/,
    )
  })

  test('shows no secret and no control character', async (t) => {
    const args = [
      '--post',
      '/json',
      '--header',
      'Authorization: my-secret',
      '--only',
      'sessions,bad-json',
    ]
    const { findings, output } = await probeFile(t, faulty, '/cookie', ...args)
    assert.doesNotMatch(output, /secret/)
    assert.ok(
      findings.at(-1).detail.includes('500 | \\u{1b}[2JSyntaxError'),
      findings.at(-1).detail,
    )
    assert.match(findings.at(-1).repeat, /^curl -H authorization": \$AUTHORIZATION" /)
  })

  test('shows nothing of a log-in', async (t) => {
    const args = ['--post', '/cookie', '--login', '{"password":"my-secret"}', '--only', 'sessions']
    const { findings, output, results } = await probeFile(t, faulty, '/', ...args)
    assert.deepEqual(results, { 'cookie-flags': 'advice', 'cached-cookie': 'fail' })
    assert.doesNotMatch(output, /secret/)
    assert.match(findings[1].repeat, / -d "\$LOGIN" /)
  })

  test("a finding's command repeats it, whatever the server put in it", async (t) => {
    const etag = `"'; echo $(echo ran) !x"`
    const seen = []
    const { url } = await serve(t, (req, res) => {
      seen.push(req.headers['if-none-match'])
      res.writeHead(200, { ETag: etag }).end()
    })
    const { findings } = await probe(t, [`${url}/a[1]?b=$c`, ...patient, '--only', 'validators'])
    assert.equal(findings[0].result, 'advice')
    seen.length = 0
    assert.equal((await run(t, 'bash', ['-c', findings[0].repeat])).code, 0)
    assert.deepEqual(seen, [etag])
  })

  test('signals the server itself, and not the npm that started it', needs('ps'), async (t) => {
    const [cwd, PORT] = [scratchFolder(t), `${await freePort(t)}`]
    const start = `node '${join(packageRoot, 'scripts/probe/testing/cured-server.ts')}'; true`
    writeTree(cwd, { 'package.json': JSON.stringify({ scripts: { start } }) })
    const args = [
      `127.0.0.1:${PORT}`,
      '--start',
      'npm start',
      '--post',
      '/json',
      '--only',
      'stop-request',
    ]
    const { results, output } = await probe(t, [...args, ...patient], { cwd, env: { PORT } })
    assert.deepEqual(results, { 'stop-request': 'pass' }, output)
  })

  const page = { 'index.html': `<!doctype html>${'<p>Tea and milk'.repeat(300)}` }

  test('finds no fault in nginx', needsNginx, async (t) => {
    const { url } = await startNginxWith(t, ({ port, folder }) => {
      writeTree(folder, page)
      return `server { listen 127.0.0.1:${port}; root ${folder}; gzip on; }`
    })
    const advice = { allow: 'advice', 'vary-encoding': 'advice', nosniff: 'advice' }
    assert.deepEqual(notPassed(await probe(t, [url, ...patient, '--post', '/'])), advice)
  })

  test("finds no fault in Python's http.server", needs('python3'), async (t) => {
    const [cwd, port] = [scratchFolder(t), await freePort(t)]
    writeTree(cwd, page)
    await startProcess(t, 'python3', ['-um', 'http.server', '-b', '127.0.0.1', `${port}`], {
      cwd,
    }).printed(/Serving/)
    const advice = { compression: 'advice', nosniff: 'advice' }
    assert.deepEqual(notPassed(await probe(t, [`127.0.0.1:${port}`, ...patient])), advice)
  })
})
