// Two sandboxed frames, one inside the other, each with an origin of its own. A page's policy cannot
// stop that page from navigating away, but its parent's `frame-src` can: hence the outer one.
import { element } from '../dom.ts'

const sandbox = 'allow-scripts allow-forms'
const policy = `default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' data:; style-src 'unsafe-inline' data:; img-src data: blob:; font-src data:; form-action 'none'; frame-src 'none'`

const wrapper = `<!doctype html><html lang="en"><title>The served page</title>
<meta http-equiv="Content-Security-Policy" content="${policy}">
<style>html { color-scheme: light dark; background: Canvas }
iframe { position: fixed; inset: 0; width: 100%; height: 100%; border: 0 }</style>
<script>addEventListener('securitypolicyviolation', () => parent.postMessage({
  type: 'note', text: 'The page tried to leave in a way that this frame cannot follow. Press Reload.'
}, '*'))</script>`

export function createFrame(html: string, title: string): HTMLIFrameElement {
  const [outer, inner] = [element('iframe'), element('iframe')]
  for (const frame of [outer, inner]) {
    frame.setAttribute('sandbox', sandbox)
    frame.title = title
  }
  inner.srcdoc = html
  outer.srcdoc = wrapper + inner.outerHTML
  return outer
}

export function pageIn(frame: HTMLIFrameElement | undefined): Window | undefined {
  const outer = frame?.contentWindow
  return outer?.length ? outer[0] : undefined
}
