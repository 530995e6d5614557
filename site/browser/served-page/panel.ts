// The Page panel: one or two viewers on a transcript's server, and the timeline of their visit.
import type { Problem } from '../../../scripts/core/blocks/types.ts'
import type { SocketRequest } from '../../../scripts/core/tab/protocol.ts'
import type { RawSocket } from '../../../scripts/core/terminals/raw-socket.ts'
import { button, element, statusLine } from '../dom.ts'
import { asProblems, type PageState } from '../live/page-state.ts'
import { problemView } from '../live/problem-view.ts'
import { TimelineControl } from '../timeline/control.ts'
import { type Host, Viewer } from './viewer.ts'

const writeBytes = 64 * 1024
const limits = 'This frame cannot show CORS, cookies, caching or a request from another site.'
let lastSocket = 0

/** Fills `panel`, and returns what empties it again. */
export function openPanel(
  panel: HTMLElement,
  figure: HTMLElement,
  state: PageState,
  path: string,
): () => void {
  const { engine } = state
  const timeline = new TimelineControl()
  const notice = statusLine('notice')
  const problems = element('div')
  const row = Object.assign(element('div', 'viewers'), { tabIndex: -1 })
  const viewers: Viewer[] = []
  const second = button('Second page', () => (viewers[1] ? removeViewer() : addViewer()))
  let preparing: Promise<boolean> | undefined
  let visits = 0
  /** Without this, a page that reconnects would reach the server of another transcript's panel. */
  let hasServer = false

  const host: Host = {
    prepare(keepsTimeline) {
      if (!keepsTimeline) timeline.begin()
      preparing ??= visit().finally(() => {
        preparing = undefined
      })
      return preparing
    },
    connect,
    announce: (text) => timeline.add({ type: 'command', text, at: Date.now() }),
  }

  function visit(): Promise<boolean> {
    const turn = ++visits
    const ready = Promise.withResolvers<boolean>()
    if (turn === 1 || notice.hasChildNodes()) notice.replaceChildren('Starting the server…')
    problems.replaceChildren()
    async function stay(): Promise<Problem[]> {
      await state.settle()
      state.give(figure)
      const block = Number(figure.dataset.block)
      const result = await engine.ask({ type: 'visit', block }, (event) => {
        if (event.type === 'timeline') return timeline.add(event.event)
        notice.replaceChildren()
        hasServer = true
        ready.resolve(true)
      })
      return result.problems
    }
    void stay()
      .catch(asProblems)
      .then((found) => {
        ready.resolve(false)
        if (turn === visits) tellOfEnd(found)
      })
    return ready.promise
  }

  function tellOfEnd(found: Problem[]): void {
    hasServer = false
    const text =
      found.length > 0
        ? 'The server is not running.'
        : 'The server of this page has been stopped or replaced.'
    function reload(): void {
      row.focus()
      for (const viewer of viewers) void viewer.reload()
    }
    notice.replaceChildren(`${text} `, button('Reload with a new server', reload))
    problems.replaceChildren(...found.map((problem) => problemView(problem, '')))
  }

  function connect(signal: AbortSignal): RawSocket {
    const socket = ++lastSocket
    const ask = (action: SocketRequest['action'], bytes?: string): Promise<string | undefined> =>
      engine.ask({ type: 'socket', socket, action, bytes })
    // A failure shows in the next read.
    const tell = (...args: Parameters<typeof ask>): void => void ask(...args).catch(() => {})
    function close(): void {
      signal.removeEventListener('abort', close)
      tell('close')
    }
    if (hasServer && !signal.aborted) tell('open')
    signal.addEventListener('abort', close)
    return {
      read: () =>
        ask('read').then(String, () => {
          throw new Error('The connection failed.')
        }),
      write(bytes) {
        for (let at = 0; at < bytes.length; at += writeBytes) {
          tell('write', bytes.slice(at, at + writeBytes))
        }
      },
      close,
    }
  }

  function addViewer(): void {
    const viewer = new Viewer(host, viewers[0] ? 'Second page' : 'First page', path)
    viewers.push(viewer)
    row.append(viewer.node)
    second.ariaExpanded = String(viewers.length > 1)
    void viewer.reload()
  }

  function removeViewer(): void {
    viewers.pop()?.close()
    second.ariaExpanded = 'false'
  }

  const realTab = Object.assign(element('a', '', 'Open a real tab'), { target: '_blank' })
  state.watch(() => {
    realTab.href = state.saved.pageUrl ?? ''
    realTab.hidden = !state.saved.pageUrl || state.terminal !== figure
  })
  timeline.begin()
  timeline.button.addEventListener('click', () =>
    timeline.panel.scrollIntoView({ block: 'nearest' }),
  )
  const about = element('p', '', `${limits} `, realTab)
  const bar = element('div', 'page-bar', about, second, timeline.button)
  panel.replaceChildren(bar, notice, problems, row, timeline.panel)
  addViewer()
  return () => {
    while (viewers.length > 0) removeViewer()
    panel.replaceChildren()
  }
}
