// The real npm, with a registry on loopback that has one package.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { cpSync, existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { finish } from '#testing/cookbook'
import { serve } from '#testing/http'
import { scratchFolder, startProcess } from '#testing/process'
import { writeFiles } from '../runner/scratch.ts'

const name = '@pantry/salt'
const version = '1.2.3'
const usualPath = `/mirror/${name}/-/salt-${version}.tgz`
const listPath = '/mirror/@pantry%2fsalt'

function writeJson(folder, files) {
  const texts = Object.entries(files).map(([path, value]) => [path, JSON.stringify(value)])
  writeFiles(folder, new Map(texts))
}

async function install(t, tarballPath) {
  const scratch = scratchFolder(t)
  writeJson(scratch, { 'package/package.json': { name, version } })
  const tarball = execFileSync('tar', ['-czf', '-', 'package'], { cwd: scratch })
  const integrity = `sha512-${hash('sha512', tarball, 'base64')}`
  const asked = []
  const { url } = await serve(t, (req, res) => {
    asked.push(req.url)
    if (req.url === tarballPath) return res.end(tarball)
    if (req.url !== listPath) return res.writeHead(404).end()
    const release = { name, version, dist: { integrity, tarball: url + tarballPath } }
    res.end(JSON.stringify({ name, versions: { [version]: release } }))
  })

  const cwd = join(scratch, 'livre de recettes')
  const own = { name: 'book', devDependencies: { [name]: version } }
  const packages = { '': own, [`node_modules/${name}`]: { version, integrity, dev: true } }
  const lock = { name: 'book', lockfileVersion: 3, packages }
  writeJson(cwd, { 'package.json': { ...own, type: 'module' }, 'package-lock.json': lock })
  cpSync(import.meta.dirname, join(cwd, 'scripts/launch'), { recursive: true })
  const env = {
    npm_config_registry: `${url}/mirror/`,
    npm_config_noproxy: '127.0.0.1',
    npm_config_cache: join(scratch, 'cache'),
    npm_config_update_notifier: 'false',
  }
  const program = "import('./scripts/launch/install.js').then((it) => it.installIfNeeded())"
  const run = () => finish(startProcess(t, process.execPath, ['-e', program], { cwd, env }))
  const result = await run()
  const read = (path) => readFileSync(join(cwd, path), 'utf8')
  assert.equal(read('package-lock.json'), JSON.stringify(lock))
  assert.equal(existsSync(join(cwd, '.cache/install')), false)
  return { ...result, asked, read, run }
}

test('a first install asks the registry for tarballs alone, and happens once', async (t) => {
  const { code, output, asked, read, run } = await install(t, usualPath)
  assert.equal(code, 0, output)
  assert.deepEqual(asked, [usualPath])
  assert.equal(JSON.parse(read(`node_modules/${name}/package.json`)).version, version)
  assert.doesNotMatch(read('node_modules/.package-lock.json'), /mirror/)
  assert.deepEqual(await run(), { code: 0, output: '' })
})

test('a registry that keeps its tarballs elsewhere is asked where they are', async (t) => {
  const { code, output, asked, read } = await install(t, '/mirror/files/42.tgz')
  assert.equal(code, 0, output)
  assert.deepEqual([...new Set(asked)], [usualPath, listPath, '/mirror/files/42.tgz'])
  assert.equal(JSON.parse(read(`node_modules/${name}/package.json`)).version, version)
})
