import assert from 'node:assert/strict'
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { hosts } from '#testing/hosts'
import { request, serve } from '#testing/http'
import { scratchFolder, startServer } from '#testing/process'
import { handleErrors } from '../errors/handle-errors.ts'
import { spa } from './spa.ts'

const FILES = {
  'outside/secret.txt': 'secret',
  'build/index.html': 'shell',
  'build/.env': 'secret',
  'build/.git/config': 'secret',
  'build/.well-known/security.txt': 'contact',
  'build/assets/a-1.js': 'script',
  'build/logo@2x.png': 'logo',
  'build/a+b,c;d=e&f$g#h.txt': 'signs',
  'build/cafe\u0301 100%.TXT': 'menu',
}

async function start(t) {
  const root = scratchFolder(t)
  for (const [path, content] of Object.entries(FILES)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), content)
  }
  symlinkSync(join(root, 'outside/secret.txt'), join(root, 'build/link.txt'))
  symlinkSync(join(root, 'outside'), join(root, 'build/linked'))
  symlinkSync('.env', join(root, 'build/env.txt'))
  const { port } = await serve(t, spa(join(root, 'build')))
  // As a deploy might. The server no longer needs the folder.
  rmSync(join(root, 'build'), { recursive: true })
  return (path, headers, method) => request(port, path, { headers, method })
}

test('path and Accept choose between file, shell and 404', async (t) => {
  const get = await start(t)
  const cases = [
    ['/', 'application/json', 'shell'],
    ['/users/ann?from=a.b', '*/*', 'shell'],
    ['/v/1.2.3', 'TEXT/HTML; q=0.9', 'shell'],
    ['/search/100%', 'text/html', 'shell'],
    ['//users', 'text/html', 'shell'],
    ['/assets/a-1.js?v=2', 'text/html', 'script'],
    ['/caf%C3%A9%20100%25.TXT', '*/*', 'menu'],
    ['/logo@2x.png', '*/*', 'logo'],
    ['/logo%402x.png', '*/*', 'logo'],
    ['/logo%25402x.png', '*/*', 'Not Found\n'],
    [`/${encodeURIComponent('a+b,c;d=e&f$g#h.txt')}`, '*/*', 'signs'],
    ['/bands/AC%2FDC', 'text/html', 'shell'],
    ['/assets%2Fa-1.js', '*/*', 'Not Found\n'],
    ['http://localhost/assets/a-1.js', '*/*', 'script'],
    ['http://localhost?a=1', '*/*', 'shell'],
    ['/.well-known/security.txt', '*/*', 'contact'],
    ['/assets/gone.js', 'text/html', 'Not Found\n'],
    ['/assets/', 'text/html', 'Not Found\n'],
    ['/users/ann', 'application/json', 'Not Found\n'],
    ['/users/ann', 'text/html;q=0, */*', 'Not Found\n'],
    ['/caf%E9', 'text/html', 'The path is malformed\n'],
  ]
  for (const [path, accept, expected] of cases) {
    assert.equal((await get(path, { accept })).text, expected, path)
  }
})

test('dotfiles and files outside the build stay private', async (t) => {
  const get = await start(t)
  const paths = [
    '/.env',
    '/.git/config',
    '/link.txt',
    '/env.txt',
    '/linked/secret.txt',
    '/../outside/secret.txt',
    '/%2e%2e%2foutside/secret.txt',
  ]
  for (const path of paths) {
    assert.match((await get(path)).text, /^(shell|Not Found\n)$/, path)
  }
})

test('a weak tag in a list gives 304, with the cache headers', async (t) => {
  const get = await start(t)
  const { etag } = (await get('/a')).headers
  const same = await get('/a', { 'if-none-match': `"x", W/${etag}` })
  assert.equal(same.status, 304)
  assert.equal(same.headers['cache-control'], 'no-cache')
  assert.equal(same.headers.vary, 'Accept')
  assert.equal((await get('/a', { 'if-none-match': '"x"' })).status, 200)
})

test('only an asset with a hash in its name is kept for a year', async (t) => {
  const hashed = `index-BAj9KkzD.js font-na3_-uQk.woff2 787.28cb0dcd.chunk.js
    logo.6ce24c58023cc2f8fd88.svg 5d1c9e42/app.js`.split(/\s+/)
  const fixed = `config.json app-settings.json Inter-SemiBold.woff2
    bg-1024x768.png photo-20240131.jpg photo-IMG_1234.jpg on-iPhone15.png
    jquery-3.7.1.min.js logo-v2-final.svg i18n/en-US.json`.split(/\s+/)
  const root = scratchFolder(t)
  writeFileSync(join(root, 'index.html'), 'shell')
  for (const name of [...hashed, ...fixed]) {
    mkdirSync(dirname(join(root, 'assets', name)), { recursive: true })
    writeFileSync(join(root, 'assets', name), name)
  }
  const { port } = await serve(t, spa(root))
  for (const name of [...hashed, ...fixed]) {
    const { headers } = await request(port, `/assets/${name}`)
    const expected = hashed.includes(name) ? /immutable/ : /^no-cache$/
    assert.match(headers['cache-control'], expected, name)
  }
})

test('HEAD has a length, and POST gets no shell', async (t) => {
  const get = await start(t)
  assert.equal((await get('/a', {}, 'HEAD')).headers['content-length'], '5')
  assert.equal((await get('/a', {}, 'POST')).status, 405)
})

test('a folder without a shell fails at start-up', (t) => {
  assert.throws(() => spa(scratchFolder(t)), /build the app first/)
})

test('links that stay inside the build are followed', async (t) => {
  const root = scratchFolder(t)
  mkdirSync(join(root, '..2026/assets'), { recursive: true })
  writeFileSync(join(root, '..2026/index.html'), 'shell')
  writeFileSync(join(root, '..2026/assets/a.js'), 'script')
  for (const [link, target] of Object.entries({
    '..data': '..2026',
    'index.html': '..data/index.html',
    assets: '..data/assets',
    '..2026/assets/again': '.',
    loop: 'loop',
    broken: 'nothing',
  })) {
    symlinkSync(target, join(root, link))
  }
  const { port } = await serve(t, spa(root))
  assert.equal((await request(port, '/')).text, 'shell')
  assert.equal((await request(port, '/assets/a.js')).text, 'script')
  for (const path of ['/..data/assets/a.js', '/assets/again/a.js']) {
    assert.equal((await request(port, path)).status, 404)
  }
})

for (const [name, host] of Object.entries(hosts)) {
  test(`the shell, an asset and a 404 work on ${name}`, async (t) => {
    const { request } = await host(t, spa(join(import.meta.dirname, 'public')))
    const { text, headers } = await request('/users/ann')
    assert.match(text, /App shell/)
    const known = { headers: { 'if-none-match': headers.etag } }
    assert.equal((await request('/', known)).status, 304)
    const asset = await request('/assets/app-5d1c9e42.js', { method: 'HEAD' })
    assert.match(asset.headers['cache-control'], /immutable/)
    assert.equal((await request('/assets/gone.js')).status, 404)
  })
}

test("the example's API gets its paths in any form", async (t) => {
  const entry = new URL('./server.ts', import.meta.url)
  const { port, url } = await startServer(t, entry)
  assert.match((await request(port, `${url}/api/users?a`)).text, /^\["ann"/)
  assert.equal((await request(port, `${url}/api/usres`)).status, 404)
  const res = await request(port, '/api/users', { method: 'DELETE' })
  assert.deepEqual([res.status, res.headers.allow], [405, 'GET, HEAD'])
})

test("a 404 takes the app's format, and is not kept", async (t) => {
  const app = handleErrors(spa(join(import.meta.dirname, 'public')))
  const { text, headers } = await request((await serve(t, app)).port, '/a.js')
  assert.equal(JSON.parse(text).status, 404)
  assert.equal(headers['cache-control'], 'no-store')
})
