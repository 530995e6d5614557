import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { refuse } from './refuse.ts'
import { pathOf, spa } from './spa.ts'

const folder = 'client-build'
// A stand-in for your bundler's output. Delete this once you have a build.
if (!existsSync(folder)) {
  mkdirSync(folder)
  writeFileSync(`${folder}/index.html`, '<!doctype html><h1>My app</h1>\n')
}

const app = spa(folder)

const server = createServer((req, res) => {
  if (!/^\/api(\/|$)/.test(pathOf(req))) return app(req, res)
  return refuse(res, 404, 'No such API path') // Your API goes here.
})
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  const { port } = server.address() as AddressInfo
  console.log(`Listening on http://localhost:${port}`)
})
