// Completion, types on hover and underlined errors, for CodeMirror.
import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete'
import { localCompletionSource } from '@codemirror/lang-javascript'
import { type Diagnostic, linter } from '@codemirror/lint'
import { type Extension, StateEffect } from '@codemirror/state'
import { EditorView, hoverTooltip, type Tooltip, tooltips } from '@codemirror/view'
import type { Description } from '../../../scripts/core/typecheck/checker.ts'
import { element } from '../dom.ts'
import type { TypeService } from './type-service.ts'

/** Has the errors found again, as when another file has changed. */
export const recheck = StateEffect.define<null>()

/** CodeMirror's names for TypeScript's kinds, where they differ. */
const icons: Record<string, string> = {
  const: 'constant',
  let: 'variable',
  var: 'variable',
  parameter: 'variable',
  alias: 'variable',
  getter: 'property',
  module: 'namespace',
  string: 'text',
}

/** `say` gets a few words while TypeScript is starting or cannot, and then an empty text. */
export function typeSupport(
  path: string,
  types: TypeService,
  say: (state: string) => void,
): Extension {
  let hasAsked = false

  async function findErrors(): Promise<Diagnostic[]> {
    if (!types.isWanted) return []
    if (!hasAsked) say('Loading types…')
    hasAsked = true
    const mistakes = await types.ask('mistakesIn', path).catch(() => undefined)
    say(mistakes ? '' : 'Types could not be loaded')
    return (mistakes ?? []).map((mistake) => ({ ...mistake, severity: 'error' }))
  }

  function wake(view: EditorView): void {
    types.isWanted = true
    if (!hasAsked) view.dispatch({ effects: recheck.of(null) })
  }

  async function hover(view: EditorView, position: number): Promise<Tooltip | null> {
    wake(view)
    const found = await types.ask('describe', path, position).catch(() => undefined)
    if (!found) return null
    return { pos: found.from, end: found.to, above: true, create: () => ({ dom: card(found) }) }
  }

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    const { pos, explicit } = context
    if (!explicit && !(types.isWanted && context.matchBefore(/[\w$.]/))) return null
    const found = await types.ask('suggest', path, pos).catch(() => undefined)
    if (!found) return localCompletionSource(context)
    const info = async ({ label }: Completion): Promise<HTMLElement | null> => {
      const about = await types.ask('describeSuggestion', path, pos, label).catch(() => undefined)
      return about ? card(about) : null
    }
    // A string such as 'content-type' is replaced from its quote.
    const isString = found.some(({ kind }) => kind === 'string')
    const word = isString ? /[^'"`]*/ : /[\w$#]*/
    return {
      from: context.matchBefore(word)?.from ?? pos,
      validFor: /^[\w$]*$/,
      options: found
        .filter(({ name }) => isString || /^[\w$#]+$/.test(name))
        .map(({ name, kind, rank }) => ({
          label: name,
          type: icons[kind] ?? kind,
          boost: -rank,
          info,
        })),
    }
  }

  return [
    linter(findErrors, {
      delay: 400,
      needsRefresh: ({ transactions }) =>
        transactions.some(({ effects }) => effects.some((effect) => effect.is(recheck))),
    }),
    hoverTooltip(hover, { hideOnChange: true }),
    autocompletion({ override: [complete] }),
    // Above the editor, the site's header could cover a tooltip.
    tooltips({
      tooltipSpace: ({ dom }) => ({
        top: Math.max(dom.getBoundingClientRect().top, 0),
        left: 0,
        right: document.documentElement.clientWidth,
        bottom: innerHeight,
      }),
    }),
    EditorView.domEventObservers({
      keydown({ key, ctrlKey, metaKey }, view) {
        if (!ctrlKey && !metaKey && !/^(Tab|Shift)$/.test(key)) wake(view)
      },
      paste: (_event, view) => wake(view),
    }),
  ]
}

function card({ signature, documentation }: Description): HTMLElement {
  const prose = documentation && element('p', '', documentation)
  return element('div', 'type-card', element('code', '', signature), prose)
}
