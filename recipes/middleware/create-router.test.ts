import assert from 'node:assert/strict'
import { test } from 'node:test'
import { request, serve } from '#testing/http'
import { createRouter } from './create-router.ts'
import { HttpError } from './http-error.ts'

test('methods and parameters', async (t) => {
  const router = createRouter((_, res, status) => res.writeHead(status).end())
  router.on('GET', '/notes/:id', (_req, res, { id }) => {
    res.setHeader('X-Length', id.length).end()
  })
  router.on('POST', '/notes', (_req, res) => res.end())
  const { port } = await serve(t, (req, res) => router.lookup(req, res))
  for (const [method, path, status, header] of [
    ['HEAD', '/notes/7?a=b', 200, '1'],
    ['GET', `/notes/${'x'.repeat(5000)}`, 200, '5000'],
    ['PUT', '/notes/7', 405, 'GET, HEAD'],
    ['HEAD', '/notes', 405, 'POST'],
    ['GET', '/nothing?%', 404],
    ['GET', '/notes/%', 400],
  ]) {
    const res = await request(port, path, { method })
    assert.deepEqual(
      [res.status, res.headers.allow ?? res.headers['x-length']],
      [status, header],
      `${method} ${path}`,
    )
  }
})

test('a 405 that the callback throws keeps Allow', async (t) => {
  const router = createRouter((_req, _res, status) => {
    throw new HttpError(status, 'No')
  })
  router.on('POST', '/notes', (_req, res) => res.end())
  const { port } = await serve(t, router.handle)
  const { status, headers } = await request(port, '/notes')
  assert.deepEqual([status, headers.allow], [405, 'POST'])
})
