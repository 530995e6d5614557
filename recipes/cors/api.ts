import type { IncomingMessage, ServerResponse } from 'node:http'

/** Stands in for a real session, which would be random and per user. */
const SESSION = 'session=demo'

export function say(res: ServerResponse, status: number, line: string): void {
  res.statusCode = status
  res.setHeader('Content-Type', 'text/plain; charset=utf-8')
  res.end(`${line}\n`)
}

export function pathOf(req: IncomingMessage): string {
  return req.url?.split('?')[0] ?? ''
}

/** Answers 405 and returns false, unless the request uses one of `methods`. */
export function allows(res: ServerResponse, ...methods: string[]): boolean {
  if (methods.includes(res.req.method ?? '')) return true
  res.setHeader('Allow', methods.join(', '))
  say(res, 405, 'Method Not Allowed')
  return false
}

export function prices(_req: IncomingMessage, res: ServerResponse): void {
  if (allows(res, 'GET', 'HEAD')) say(res, 200, 'Tea costs 3')
}

/** The private routes. They know nothing about CORS. */
export function account(req: IncomingMessage, res: ServerResponse): void {
  const path = pathOf(req)
  if (path === '/broken') {
    if (allows(res, 'GET', 'HEAD')) throw new Error('The database is down')
  } else if (path === '/login') {
    if (allows(res, 'POST')) logIn(res)
  } else if (!req.headers.cookie?.split('; ').includes(SESSION)) {
    say(res, 401, 'Log in first')
  } else if (path === '/profile') {
    if (allows(res, 'GET', 'HEAD', 'PUT')) profile(req, res)
  } else {
    say(res, 404, 'Not Found')
  }
}

function logIn(res: ServerResponse): void {
  res.setHeader('Set-Cookie', `${SESSION}; HttpOnly; SameSite=Lax`)
  say(res, 200, 'Logged in')
}

function profile(req: IncomingMessage, res: ServerResponse): void {
  if (req.method === 'PUT') return void say(res, 200, 'Saved')
  res.setHeader('ETag', '"1"')
  say(res, 200, 'Your private profile')
}
