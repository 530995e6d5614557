imports: |
  import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
  import { spa } from './spa.ts'
routes: |
  // A stand-in for your bundler's output. Delete it, and the route for '/'.
  if (!existsSync('client-build')) {
    mkdirSync('client-build')
    writeFileSync('client-build/index.html', '<!doctype html><h1>My app</h1>\n')
  }
  router.on('GET', '/*path', spa('client-build'))
