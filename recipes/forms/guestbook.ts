import type { IncomingMessage, ServerResponse } from 'node:http'
import { Eta } from 'eta'
import { createRouter } from './create-router.ts'
import { check, type Entry } from './entry.ts'
import type { Listener } from './listener.ts'
import { mountPath } from './mount-path.ts'
import { readForm, single } from './read-form.ts'

/** Older entries are forgotten. */
const MAX_ENTRIES = 50
const blank = { draft: { name: '', message: '' }, errors: {} }
const eta = new Eta({ views: import.meta.dirname, cache: true })

function render(res: ServerResponse, status: number, data: object): void {
  const home = `${mountPath(res.req)}/`
  // First, so that a template that throws can still become a 500.
  const html = eta.render('page.eta', { ...data, home })
  res.writeHead(status, { 'Content-Type': 'text/html; charset=utf-8' })
  res.end(html)
}

export function guestbook(): Listener {
  let entries: Entry[] = []

  // #region sign
  async function sign(
    req: IncomingMessage,
    res: ServerResponse,
  ): Promise<void> {
    const form = await readForm(req)
    const name = single(form, 'name')
    const message = single(form, 'message')
    const draft = { name, message }

    const errors = check(draft)
    if (Object.keys(errors).length > 0) {
      return render(res, 422, { entries, draft, errors })
    }
    const entry = { name: name.trim(), message: message.trim() }
    entries = [entry, ...entries].slice(0, MAX_ENTRIES)
    res.writeHead(303, { Location: `${mountPath(req)}/` }).end()
  }
  // #endregion

  const router = createRouter()
  router.on('GET', '/', (_req, res) => render(res, 200, { ...blank, entries }))
  router.on('POST', '/', sign)
  // The entries are missing on purpose, to show a template failing.
  router.on('GET', '/broken', (_req, res) => render(res, 200, blank))

  return router.handle
}
