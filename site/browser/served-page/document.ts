// Turns a response into one document that needs no network: what it refers to is fetched and put in.
import { messageOf } from '../../../scripts/core/text/errors.ts'
import { type Bytes, decode, encode, toArray } from '../../engine/system/bytes.ts'
import { element } from '../dom.ts'
import { type Answer, bodyOf, type Client, NotShown, send } from './http.ts'
import inside from './inside/main.ts?bundled'
import type { Address } from './messages.ts'
import { adaptScript } from './scripts.ts'

const mostMiB = 8
/** A browser acts on these by itself, and no policy stops it from connecting for some of them. */
const unsupported =
  'meta[http-equiv=refresh i], iframe, frame, link[rel*=preconnect i], link[rel*=dns-prefetch i]'

const dataUrl = (type: string, bytes: Bytes): string => `data:${type};base64,${btoa(bytes)}`

async function readAll(answer: Answer): Promise<Bytes> {
  let all = ''
  for await (const piece of bodyOf(answer)) {
    all += piece
    if (all.length > mostMiB * 2 ** 20) throw new NotShown(`The body is over ${mostMiB} MiB.`)
  }
  return all
}

export async function documentFor(client: Client, answer: Answer, place: Address): Promise<string> {
  const page = parseBody(answer.headers, await readAll(answer))
  const base = new URL(page.querySelector('base')?.getAttribute('href') ?? '', place.url).href
  for (const node of page.querySelectorAll(unsupported)) {
    client.note(`This frame leaves out ${(node.cloneNode() as Element).outerHTML}`)
    node.remove()
  }
  await embedAll(client, page, base)
  const start = page.createElement('script')
  start.src = dataUrl('text/javascript;charset=utf-8', encode(inside))
  start.dataset.place = JSON.stringify(place)
  // The frame's history moves this one along with the address, unless the page has its own.
  const own = page.querySelector('base[href]')
  own?.setAttribute('href', base)
  if (!own) start.dataset.movesBase = ''
  page.head.prepend(own ?? Object.assign(page.createElement('base'), { href: base }), start)
  return `<!doctype html>${page.documentElement.outerHTML}`
}

/** The result is inert: it runs no script and loads nothing. */
function parseBody(headers: Headers, bytes: Bytes): Document {
  const looksLikeHtml = /^\s*<(!doctype html|html|head|body|script|h1|div|p|a|b)[ >]/i.test(bytes)
  const type = headers.get('Content-Type') ?? (looksLikeHtml ? 'text/html' : 'text/plain')
  const isHtml = /^text\/html/i.test(type)
  const declared = /charset=["']?([\w-]+)/i.exec(`${type} ${isHtml ? bytes.slice(0, 1024) : ''}`)
  const charset = declared?.[1] ?? (/json/i.test(type) ? 'utf-8' : 'windows-1252')
  const text = new TextDecoder(charset).decode(toArray(bytes))
  const parse = (html: string): Document => new DOMParser().parseFromString(html, 'text/html')
  if (isHtml) return parse(text)

  const page = parse(
    '<style>html { color-scheme: light dark } pre { white-space: pre-wrap }</style>',
  )
  if (/^image\//i.test(type)) {
    page.body.append(Object.assign(page.createElement('img'), { src: dataUrl(type, bytes) }))
  } else if (/^text\/|json|xml|javascript/i.test(type)) page.body.append(element('pre', '', text))
  else throw new NotShown(`This frame cannot show or save ${type}. It was ${bytes.length} bytes.`)
  return page
}

async function embedAll(client: Client, page: Document, base: string): Promise<void> {
  const embedded = new Map<string, Promise<string>>()

  /** `importers` is given for a module. What fails to load becomes an address that fails too. */
  function embed(address: string, from: string, importers?: string[]): Promise<string> {
    if (address.startsWith('data:')) return Promise.resolve(address)
    const url = URL.parse(address, from)?.href ?? address
    const loading = importers?.includes(url)
      ? Promise.reject(new NotShown('This frame cannot run modules that import each other.'))
      : (embedded.get(url) ?? load(url, importers))
    embedded.set(url, loading)
    return loading.catch((error) => {
      client.note(error instanceof NotShown ? error.message : `${url}: ${messageOf(error)}`)
      return 'data:'
    })
  }

  async function load(url: string, importers?: string[]): Promise<string> {
    const headers = { Accept: '*/*', 'Sec-Fetch-Site': 'same-origin' }
    const answer = await send(client, { url, headers })
    const bytes = await readAll(answer)
    if (answer.status >= 400) throw new Error(`${answer.status} ${answer.statusText}`)
    // The type is kept, so that the browser refuses what it would refuse from the server.
    const type = answer.headers.get('Content-Type') ?? ''
    if (!/javascript/i.test(type)) return dataUrl(type, bytes)
    const code = await adapt(decode(bytes), answer.request.url, importers && [...importers, url])
    return dataUrl('text/javascript;charset=utf-8', encode(code))
  }

  const adapt = (code: string, url: string, importers?: string[]): Promise<string> =>
    adaptScript(code, importers && ((specifier) => embed(specifier, url, importers)))

  // One at a time, so that a circle of imports is always found and never waits for itself.
  for (const node of page.querySelectorAll('*')) {
    const importers = node.matches('script[type=module]') ? [] : undefined
    const name = node.matches('link[rel~=stylesheet]') ? 'href' : 'src'
    const address = node.matches('script, img, link') && node.getAttribute(name)
    if (address) node.setAttribute(name, await embed(address, base, importers))
    else if (node.matches('script'))
      node.textContent = await adapt(node.textContent, base, importers)
    for (const it of node.attributes) {
      if (it.name.startsWith('on')) it.value = await adaptScript(it.value)
    }
  }
}
