import { diffRow } from '../../../scripts/core/blocks/diff-row.ts'
import type { DiffLine, Problem } from '../../../scripts/core/blocks/types.ts'
import { visible } from '../../../scripts/core/text/visible.ts'
import { element } from '../dom.ts'

const mostRows = 400

export function diffView(diff: DiffLine[], legend: string): HTMLElement {
  const first = diff.length > mostRows ? diff.findIndex(({ kind }) => kind !== 'same') : 0
  const rows = diff.slice(first, first + mostRows)
  const more = diff.length - rows.length
  return element(
    'pre',
    'diff',
    element('span', 'legend', `${legend}\n`),
    ...rows.map((line) => element('span', line.kind, `${diffRow(line).slice(0, 2000)}\n`)),
    more > 0 ? `(${more} more lines)` : '',
  )
}

export function problemView(
  { message, setUp, command, diff, serverLog, crashedAt }: Problem,
  legend = '',
): HTMLElement {
  const view = element(
    'div',
    'problem',
    ...visible(message)
      .split('\n')
      .filter(Boolean)
      .map((line) => element('p', '', line)),
  )
  if (command) view.append(element('pre', '', `$ ${command}`))
  if (diff?.some(({ kind }) => kind !== 'same')) view.append(diffView(diff, legend))
  if (setUp?.length) {
    const earlier = setUp.map((text) => `$ ${text}`).join('\n')
    view.append(folded('The commands before that one, which went well', earlier, false))
  }
  // A crash's line is in the message already.
  if (serverLog)
    view.append(folded('Server log', visible(serverLog.slice(-10_000)), !crashedAt?.length))
  return view
}

function folded(title: string, text: string, open: boolean): HTMLElement {
  const parts = [element('summary', '', title), element('pre', '', text)]
  return Object.assign(element('details', 'more', ...parts), { open })
}

/** A box for problems. It may scroll, which a keyboard must reach. */
export function findings(ariaLabel: string): HTMLElement {
  return Object.assign(element('div', 'findings'), { tabIndex: 0, role: 'group', ariaLabel })
}
