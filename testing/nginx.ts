// A private nginx in front of a server under test.
import { chmodSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { freePort } from './http.ts'
import { scratchFolder, startProcess } from './process.ts'
import { needs } from './programs.ts'

export const needsNginx = needs('nginx')

/**
 * Runs nginx until the test ends. `site` gets `{ port, folder }` and returns what goes in the
 * `http` block, which must listen on `127.0.0.1:${port}`.
 */
export async function startNginxWith(t, site) {
  const port = await freePort(t)
  let nginx = null
  // Hooks run in the order they were added. SIGKILL would leave the workers behind.
  t.after(async () => {
    nginx?.child.kill('SIGTERM')
    await nginx?.exited
  })
  const folder = scratchFolder(t)
  chmodSync(folder, 0o755)
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
  const config = `
    daemon off;
    ${process.getuid() === 0 ? 'user root;' : ''}
    pid nginx.pid;
    error_log stderr notice;
    events {}
    http {
      access_log off;
      ${temporary.map((kind) => `${kind}_temp_path ${kind};`).join('\n')}
      ${site({ port, folder })}
    }`
  writeFileSync(join(folder, 'nginx.conf'), config)
  nginx = startProcess(t, 'nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'])
  await nginx.printed(/start worker process \d+/)
  return { port, url: `http://127.0.0.1:${port}`, log: nginx.output, printed: nginx.printed }
}

/**
 * nginx with its defaults, but for these directives and no limit on a body's size. `upstream` is
 * what follows `proxy_pass`. With `proxy_cache pages;` among the directives, it caches.
 */
export function startNginx(t, upstream, directives = '') {
  return startNginxWith(
    t,
    ({ port }) => `
      proxy_cache_path cache keys_zone=pages:1m;
      server {
        listen 127.0.0.1:${port};
        client_max_body_size 0;
        location / { proxy_pass ${upstream}; ${directives} }
      }`,
  )
}
