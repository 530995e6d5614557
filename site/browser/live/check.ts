import type { Results } from '../../../scripts/core/tab/protocol.ts'
import { typeReport } from '../../../scripts/core/typecheck/report.ts'
import { all, button, element, say, statusLine, type Verdict } from '../dom.ts'
import { followedTrack } from '../follow-track.ts'
import type { TypeService } from '../typescript/type-service.ts'
import { asProblems, type PageState } from './page-state.ts'
import { findings, problemView } from './problem-view.ts'

interface Attempt {
  /** The fingerprint of the code that was checked. */
  code?: string
  result?: Results['check']
}

/** Check, its shortcut, its verdict and the way on. */
export function addCheck(
  section: HTMLElement,
  name: string,
  state: PageState,
  types: TypeService,
): void {
  const verdict = statusLine('verdict')
  const wayOn = element('span')
  const details = findings('What the check found')
  const links = all('.ways-on a', section)
  let attempt: Attempt | undefined

  async function check(): Promise<void> {
    const turn: Attempt = {}
    attempt = turn
    details.replaceChildren()
    draw()
    try {
      turn.code = await state.settle()
      state.give(undefined)
      turn.result = await state.engine.ask({ type: 'check' })
    } catch (error) {
      turn.code = state.code
      turn.result = { problems: asProblems(error) }
    }
    if (attempt !== turn) return
    const { problems } = turn.result
    details.append(...problems.map((problem) => problemView(problem, '- expected  + yours')))
    state.report(turn.code, problems)
    // TypeScript would only name the same mistake again.
    if (problems.some(({ message }) => message.includes('SyntaxError'))) return
    // After the verdict, since TypeScript takes seconds to start.
    const [heading, ...lines] = await typeMistakes()
    if (attempt !== turn || !heading) return
    details.append(element('div', 'type-errors', heading, element('pre', '', lines.join('\n'))))
  }

  function typeMistakes(): Promise<string[]> {
    const modules = [...state.texts.keys()].filter((path) => path.endsWith('.ts'))
    return Promise.all(modules.map((path) => types.ask('mistakesIn', path))).then(
      (found) => typeReport(found.flat()),
      () => ['The types were not checked, because TypeScript did not load.'],
    )
  }

  function verdictNow(): Verdict {
    const { passed, passedCode } = state.saved
    if (attempt && !attempt.result) return ['Checking…']
    if (attempt?.result && attempt.code === state.code) {
      const { problems, stopped, warning } = attempt.result
      if (stopped) return ['Stopped']
      return problems.length > 0 ? ['Not yet', 'bad'] : [`Passed. ${warning ?? ''}`.trim(), 'good']
    }
    if (passedCode === state.code) return ['Passed.', 'good']
    if (attempt || passedCode) return ['The code has changed since it was checked']
    return [passed.includes(name) ? 'You have passed this before' : '']
  }

  function draw(): void {
    const now = verdictNow()
    say(verdict, now)
    details.classList.toggle('outdated', attempt?.code !== state.code)
    // The editor's own report is the newer one.
    details.hidden = Boolean(state.lastSave?.restart?.problems?.length)
    // The link that names no track is for those who follow none.
    const [link] = [followedTrack(), state.saved.track, ''].flatMap((track) =>
      links.filter(({ dataset }) => dataset.track === track),
    )
    const shown = now[1] === 'good' ? link : undefined
    if (wayOn.firstChild !== (shown ?? null)) wayOn.replaceChildren(shown ?? '')
  }

  // Before the editor sees it, which would add a line.
  addEventListener(
    'keydown',
    (event) => {
      if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return
      // On a link, these keys open a new tab.
      if (event.target instanceof HTMLAnchorElement) return
      event.preventDefault()
      event.stopPropagation()
      check()
    },
    { capture: true },
  )

  const checkButton = button('Check', check, 'primary')
  checkButton.ariaKeyShortcuts = 'Control+Enter Meta+Enter'
  const keys = element('kbd', 'aside', `${/Mac/.test(navigator.userAgent) ? '⌘' : 'Ctrl'}+Enter`)
  const bar = element('div', 'editor-bar', checkButton, verdict, wayOn, keys)
  section.append(element('div', 'live-only', bar, details))
  state.watch(draw)
}
