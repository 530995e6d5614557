// Links, forms, `location` and `history`, all of which go through the panel's address bar.
import { origin } from '../http.ts'
import { type Address, locationName } from '../messages.ts'
import { outgoing } from './fetch.ts'
import { client, panel, tell } from './panel-link.ts'

const { dataset } = document.currentScript as HTMLElement
const base = 'movesBase' in dataset ? document.querySelector('base') : null
let place: Address = JSON.parse(dataset.place ?? '')

const resolve = (address: string | URL): URL => new URL(address, document.baseURI)
const withoutHash = (url: string): string => url.replace(/#.*/, '')

function moveTo(next: Address): void {
  place = next
  base?.setAttribute('href', next.url)
}

function push(state: unknown, address: string | URL | null | undefined, replaces: boolean): void {
  const url = resolve(address ?? place.url)
  if (url.origin !== origin) throw new DOMException(`${url} is another origin.`, 'SecurityError')
  moveTo({ url: url.href, state: structuredClone(state) })
  tell({ type: 'push', place, replaces })
}

function announceMove(oldURL: string): void {
  const { url, state } = place
  dispatchEvent(new PopStateEvent('popstate', { state }))
  if (url === oldURL || withoutHash(url) !== withoutHash(oldURL)) return
  document.getElementById(new URL(url).hash.slice(1))?.scrollIntoView()
  dispatchEvent(new HashChangeEvent('hashchange', { oldURL, newURL: url }))
}

function navigate(address: string | URL, replaces = false): void {
  const [url, oldURL] = [resolve(address).href, place.url]
  if (url.includes('#') && withoutHash(url) === withoutHash(oldURL)) {
    push(null, url, replaces)
    announceMove(oldURL)
  } else {
    const request = { url, headers: { 'Sec-Fetch-Site': 'same-origin' } }
    tell({ type: 'navigate', request, replaces: replaces || url === oldURL })
  }
}

async function submit(form: HTMLFormElement, submitter: HTMLElement | null = null): Promise<void> {
  const setting = (name: string): string =>
    submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? ''
  const url = resolve(setting('action') || place.url)
  const data = new FormData(form, submitter)
  const asText = (value: string | File): string =>
    typeof value === 'string' ? value.replace(/\r?\n/g, '\r\n') : value.name
  const fields = new URLSearchParams([...data].map(([name, value]) => [name, asText(value)]))
  if (setting('method').toLowerCase() !== 'post') {
    return navigate(Object.assign(url, { search: fields }))
  }
  const isMultipart = setting('enctype') === 'multipart/form-data'
  if (setting('enctype') === 'text/plain') client.note('This frame sends no form as text/plain.')
  const headers = new Headers()
  if (!isMultipart) headers.set('Content-Type', 'application/x-www-form-urlencoded')
  const post = new Request(url, { method: 'POST', headers, body: isMultipart ? data : fields })
  tell({ type: 'navigate', request: await outgoing(post) })
}

/** Calls `act` where the browser would act: after the page's last listener, unless one prevented it. */
function byDefault<Type extends 'click' | 'submit'>(
  type: Type,
  act: (event: WindowEventMap[Type]) => void,
): void {
  function follow(event: WindowEventMap[Type]): void {
    const signal = AbortSignal.timeout(0)
    function afterPage(seen: Event): void {
      const isLast = event.cancelBubble || event.currentTarget === window
      if (seen === event && isLast && !event.defaultPrevented) act(event)
    }
    for (const node of event.composedPath()) node.addEventListener(type, afterPage, { signal })
  }
  addEventListener(type, follow, { capture: true })
}

function locationStandIn(): object {
  const methods = {
    assign: (address: string) => navigate(address),
    replace: (address: string) => navigate(address, true),
    reload: () => tell({ type: 'go', steps: 0 }),
    toString: () => place.url,
    toJSON: () => place.url,
  }
  return new Proxy(methods, {
    get: (own, key) => Reflect.get(key in own ? own : new URL(place.url), key),
    set(_own, key, value) {
      navigate(key === 'href' ? value : Object.assign(new URL(place.url), { [key]: value }))
      return true
    },
  })
}

export function takeOverNavigation(): void {
  const go = (steps = 0): void => tell({ type: 'go', steps })
  const history = {
    get state() {
      return place.state
    },
    pushState: (state: unknown, _title: string, url?: string) => push(state, url, false),
    replaceState: (state: unknown, _title: string, url?: string) => push(state, url, true),
    back: () => go(-1),
    forward: () => go(1),
    go,
  }
  const location = locationStandIn()
  Object.defineProperties(window, {
    history: { value: history },
    [locationName]: { get: () => location, set: navigate, configurable: true },
  })
  HTMLFormElement.prototype.submit = function (): void {
    void submit(this)
  }
  byDefault('submit', (event) => {
    const form = event.target as HTMLFormElement
    if (form.getAttribute('method') === 'dialog') return
    event.preventDefault()
    void submit(form, event.submitter)
  })
  byDefault('click', (event) => {
    const link = event.composedPath().find((it) => (it as Element).matches?.(':any-link'))
    const address = (link as Element | undefined)?.getAttribute('href')
    if (address == null || address.startsWith('javascript:')) return
    event.preventDefault()
    navigate(address)
  })
  addEventListener('message', (event: MessageEvent<Address>) => {
    if (event.source !== panel) return
    event.stopImmediatePropagation()
    const oldURL = place.url
    moveTo(event.data)
    announceMove(oldURL)
  })
}
