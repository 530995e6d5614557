// Runs this curl and the real one against the same server, and requires the same of both.
import assert from 'node:assert/strict'
import { execFile, spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, relative } from 'node:path'
import { after, before } from 'node:test'
import { promisify } from 'node:util'
import { inCi } from '../../../../../scripts/commands/command.ts'
import { type Bytes, fromArray } from '../../../system/bytes.ts'
import type { Inode } from '../../../system/inodes.ts'
import { fileSeconds, readToEnd, startImitation } from './imitation.ts'
import { type Reply, ScriptedServer } from './server.ts'

/** In all of it, `HOST` is the server's name and port, and `PORT`, `OTHER` and `CLOSED` are ports. */
export interface Case {
  args: Bytes[]
  replies?: Reply[]
  files?: Record<string, Bytes>
  stdin?: Bytes
  env?: Record<string, string>
  /** For when the order of lines and of connections is left to chance. */
  unordered?: boolean
}

interface Result {
  code: number | string
  output: Bytes
  files: Record<string, Bytes>
}

const installed = spawnSync('curl', ['-q', '--version'], { encoding: 'utf8' }).stdout ?? ''

/** Options for `test` or `describe`. */
export const needsRealCurl: { skip: string | false } = {
  skip: !inCi() && !/^curl 7\.88\.1 \(x86_64.*\+deb12/s.test(installed) && "needs Debian 12's curl",
}

const usualFiles: Record<string, Bytes> = {
  'a.txt': 'one two\r\nthree&four=\xe9\n',
  'b.bin': '\0\x01\xff\n\x02',
  'dir/c.png': 'picture',
  empty: '',
  headers: 'X-One: 1\r\n\r\nX-Two: 2\nAccept:\n',
  format: '%{http_code}\n\\n%{size_download}\n',
  tag: '"v1"\n',
  jar: 'localhost\tFALSE\t/\tFALSE\t0\told\t1\n#HttpOnly_.localhost\tTRUE\t/a\tTRUE\t4102444800\tkept\t\n',
}

/** A server for the tests of one file. */
export function useServer(): ScriptedServer {
  const server = new ScriptedServer()
  before(() => server.start())
  after(() => server.stop())
  return server
}

/** Splits a command line at spaces outside single quotes. */
export function words(line: Bytes): Bytes[] {
  return line.match(/('[^']*'|[^ '])+/g)?.map((word) => word.replaceAll("'", '')) ?? []
}

/** This curl goes first, so the real one is never run on what this one refuses or aims elsewhere. */
export async function compare(server: ScriptedServer, template: Case): Promise<void> {
  const { port, otherPort, closedPort } = server
  const ports = { HOST: `localhost:${port}`, PORT: port, OTHER: otherPort, CLOSED: closedPort }
  const filled = JSON.stringify({ files: usualFiles, ...template }).replace(
    /HOST|PORT|OTHER|CLOSED/g,
    (name) => `${ports[name as keyof typeof ports]}`,
  )
  const example: Case = JSON.parse(filled)
  const results = []
  for (const run of [runImitation, runReal]) {
    server.expect(example.replies ?? [])
    const { code, output, files } = await run(example, server)
    const received = (await server.received()).map(mask)
    // The real curl offers more codings.
    const offers = example.args.some((arg) => /^--compressed/i.test(arg))
    const lines = mask(offers ? output.replace(/"size_request":\d+/g, '') : output).split('\n')
    if (example.unordered) for (const list of [received, lines]) list.sort()
    const saved = Object.entries(files).map(([name, content]) => [name, mask(content)])
    results.push({ code, lines, received, files: Object.fromEntries(saved) })
  }
  assert.deepEqual(results[0], results[1])
}

/** Hides what differs between two runs of the real curl, and the two differences that are meant. */
function mask(text: Bytes): Bytes {
  const soon = (seconds: Bytes): boolean => Math.abs(Number(seconds) - Date.now() / 1000) < 1e5
  return text
    .replace(/-{24}[\da-f]{16}/g, 'BOUNDARY')
    .replace(/0x[\da-f]+ \[/g, 'ADDRESS [')
    .replace(/after \d+ m/g, 'after N m')
    .replace(/\b\d{10}\b/g, (seconds) => (soon(seconds) ? 'SOON' : seconds))
    .replace(/"(time_\w+|speed_\w+|local_port)":[\d.]+/g, '"$1":N')
    .replace(/"curl_version":"libcurl\/7.88.1 [^"]*"/g, 'VERSION')
    .replaceAll('Accept-Encoding: deflate, gzip, br, zstd', 'Accept-Encoding: deflate, gzip')
}

async function runImitation(example: Case, server: ScriptedServer): Promise<Result> {
  const ports = [server.port, server.otherPort, server.closedPort]
  const { ended, output, disk } = startImitation(example.args, { ...example, ports })
  const [code, text] = await Promise.all([ended, readToEnd(output)])
  const files: Result['files'] = {}
  function collect(folder: Inode, prefix: string): void {
    for (const [name, inode] of folder.entries) {
      if (inode.kind === 'folder') collect(inode, `${prefix}${name}/`)
      else files[prefix + name] = describeFile(fromArray(disk.read(inode)), inode.mtimeMs)
    }
  }
  collect(disk.stat('/home'), '')
  return { code, output: text, files }
}

async function runReal({ args, files = {}, stdin = '', env }: Case): Promise<Result> {
  const root = fs.mkdtempSync(join(tmpdir(), 'curl-'))
  const cwd = join(root, 'home')
  try {
    fs.mkdirSync(cwd)
    fs.writeFileSync(join(root, '.curlrc'), 'no-progress-meter\n')
    fs.writeFileSync(join(root, 'stdin'), stdin, 'latin1')
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(join(cwd, name)), { recursive: true })
      fs.writeFileSync(join(cwd, name), content, 'latin1')
      fs.utimesSync(join(cwd, name), fileSeconds, fileSeconds)
    }
    // Through bash, for real pipes and for arguments that are not UTF-8.
    const quoted = args.map(
      (arg) => `$'${Buffer.from(arg, 'latin1').toString('hex').replace(/../g, '\\x$&')}'`,
    )
    const source = stdin ? '< <(cat ../stdin)' : '< /dev/null'
    const script = `curl ${quoted.join(' ')} ${source} 2>&1 | cat; echo $PIPESTATUS > ../code`
    const { stdout } = await promisify(execFile)('bash', ['--norc', '-c', script], {
      cwd,
      env: { PATH: process.env.PATH, CURL_HOME: root, LC_ALL: 'C', TZ: 'UTC', ...env },
      encoding: 'latin1',
      maxBuffer: 2 ** 26,
    })
    const saved: Result['files'] = {}
    for (const entry of fs.readdirSync(cwd, { recursive: true, withFileTypes: true })) {
      const path = join(entry.parentPath, entry.name)
      if (!entry.isFile()) continue
      const content = fs.readFileSync(path, 'latin1')
      saved[relative(cwd, path)] = describeFile(content, fs.statSync(path).mtimeMs)
    }
    const code = Number(fs.readFileSync(join(root, 'code'), 'utf8'))
    return { code, output: stdout, files: saved }
  } finally {
    fs.rmSync(root, { recursive: true })
  }
}

function describeFile(content: Bytes, modifiedMs: number): Bytes {
  return `${Math.floor(modifiedMs / 1000)} ${content}`
}
