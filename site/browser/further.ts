/** Unfolds "Further" for a link to it or into it, and for printing. */
export function openFurtherWhenNeeded(): void {
  const further = document.querySelector<HTMLDetailsElement>('details.further')
  if (!further) return

  const reveal = (): void => {
    const target = document.querySelector(':target')
    if (further.open || !(further.contains(target) || target?.id === 'further')) return
    further.open = true
    target?.scrollIntoView()
  }
  addEventListener('hashchange', reveal)
  addEventListener('load', reveal)
  reveal()

  addEventListener('beforeprint', () => {
    const { open } = further
    further.open = true
    addEventListener('afterprint', () => Object.assign(further, { open }), { once: true })
  })
}
