export interface OutputLine {
  /** CSS classes. */
  kind: string
  /** A header's name and colon; empty on other lines. */
  name: string
  text: string
}

const routineHeader = /^(date|connection|keep-alive|transfer-encoding):/i

/** Tells status lines and headers from bodies. Give it the lines of one command in order. */
export function outputClassifier(): (line: string) => OutputLine {
  let inHead = false
  return (line) => {
    const statusClass = /^HTTP\/[\d.]+ (\d)\d\d\b/.exec(line)?.[1]
    const name = inHead ? /^[\w-]+:/.exec(line)?.[0] : undefined
    inHead = Boolean(statusClass ?? name)
    if (statusClass) return { kind: `status status-${statusClass}xx`, name: '', text: line }
    if (!name) return { kind: 'body', name: '', text: line }
    const kind = routineHeader.test(line) ? 'field routine' : 'field'
    return { kind, name, text: line.slice(name.length) }
  }
}
