import type { IncomingMessage, ServerResponse } from 'node:http'
import Negotiator from 'negotiator'
import { HttpError } from './http-error.ts'
import { mountPath } from './mount-path.ts'
import { asProblem } from './problem-json.ts'
import { type ErrorFormat, sendError } from './refuse.ts'

const HTML = 'text/html; charset=utf-8'
// The first wins a tie. Plain JSON is here so that asking for it counts.
const OFFERS = [
  'application/problem+json',
  'application/json; charset=utf-8',
  HTML,
]

/** Answers with an error page for a browser, and with JSON for the rest. */
export function sendProblem(
  req: IncomingMessage,
  res: ServerResponse,
  { status, detail }: { status: number; detail: string },
): void {
  const html = new Negotiator(req).mediaType(OFFERS) === HTML
  res.appendHeader('Vary', 'Accept')
  sendError(res, new HttpError(status, detail), html ? page : asProblem)
}

const page: ErrorFormat = ({ problem, message }, { req }) => ({
  type: HTML,
  body: `<!doctype html>
<html lang="en">
<title>${problem.title}</title>
<h1>${problem.title}</h1>
<p>${escapeHtml(message)}</p>
<p><a href="${escapeHtml(mountPath(req))}/">Go to the home page</a></p>
`,
})

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`)
}
