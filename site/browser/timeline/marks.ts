// Puts a run's events into words, and into lanes.

import { duration } from '../../../scripts/core/text/clock.ts'
import { count } from '../../../scripts/core/text/words.ts'
import type { Bytes, Lane, TimelineEvent } from '../../../scripts/core/timeline/events.ts'

export interface Mark {
  event: TimelineEvent
  /** Since the first event. */
  ms: number
  row: Row
  /** For its shape and colour. */
  kind: string
  /** A sentence. */
  what: string
  /** A word or two, for beside the mark. */
  label: string
}

export interface Row {
  name: string
  /** Its first request. */
  about: string
  lane?: Lane
  hasEnded?: boolean
}

const rowNames = {
  command: 'Commands',
  log: 'Log',
  blocked: 'Thread',
  signal: 'Process',
  exit: 'Process',
  flood: '',
}
const rowOrder = ['Commands', 'Client', 'Outgoing', 'Thread', 'Log', 'Process']

export function marksOf(events: TimelineEvent[]): { marks: Mark[]; rows: Row[] } {
  // A connection may have opened, and the thread have stuck, before this command was sent.
  const start = (events.find(({ type }) => type === 'command') ?? events[0])?.at ?? 0
  const rows = new Map<string, Row>()

  function rowFor(event: TimelineEvent): Row {
    const key = 'lane' in event ? event.lane.id : rowNames[event.type]
    const row = rows.get(key) ?? ('lane' in event ? laneRow(event.lane) : { name: key, about: '' })
    rows.set(key, row)
    return row
  }
  function laneRow(lane: Lane): Row {
    const alike = [...rows.values()].filter((row) => row.lane?.isOutgoing === lane.isOutgoing)
    const port = lane.port && lane.port !== 3000 ? ` to :${lane.port}` : ''
    return {
      name: `${lane.isOutgoing ? 'Outgoing' : 'Client'} ${alike.length + 1}${port}`,
      about: '',
      lane,
    }
  }

  const marks = events
    .filter((event) => event.at + (event.type === 'blocked' ? event.ms : 0) >= start)
    .toSorted((a, b) => a.at - b.at)
    .map((event) => {
      const row = rowFor(event)
      if ('bytes' in event && row.lane)
        row.about ||= requestLine.exec(firstLine(event.bytes))?.[1] ?? ''
      if (event.type === 'end' || event.type === 'failed') row.hasEnded = true
      return { event, row, ms: Math.max(0, event.at - start), ...describe(event) }
    })
  const place = ({ name }: Row): number => rowOrder.findIndex((word) => name.startsWith(word))
  return { marks, rows: [...rows.values()].sort((a, b) => place(a) - place(b)) }
}

const requestLine = /^([A-Z]+ \S+) HTTP\/1\.\d$/
const statusLine = /^HTTP\/1\.\d (\d{3})/

function firstLine({ start }: Bytes): string {
  const bytes = Uint8Array.from(atob(start), (character) => character.charCodeAt(0))
  return (new TextDecoder().decode(bytes).split(/\r?\n/)[0] ?? '').slice(0, 120)
}

function describe(event: TimelineEvent): Pick<Mark, 'kind' | 'what' | 'label'> {
  const as = (what: string, label = '', kind: string = event.type) => ({ kind, what, label })
  switch (event.type) {
    case 'command':
      return as(`$ ${event.text}`, event.text)
    case 'open':
      return as(event.lane.isOutgoing ? 'The server opens a connection' : 'A client connects')
    case 'request':
      return as(`Request: ${firstLine(event.bytes)}`, '', 'read')
    case 'read':
    case 'write': {
      const [line, size] = [firstLine(event.bytes), count(event.bytes.size, 'byte')]
      const status = statusLine.exec(line)?.[1]
      const isBody = event.type === 'read' && event.isBody
      const rest = isBody ? ' of the body' : status || requestLine.test(line) ? `: ${line}` : ''
      const verb = event.type === 'read' ? 'Received' : 'Sent'
      return as(`${verb} ${size}${rest}`, (!isBody && status) || `${event.bytes.size} B`)
    }
    case 'end': {
      const peer = event.lane.isOutgoing ? 'The other server' : 'The client'
      const verb = { closed: 'closes', cut: 'cuts', reset: 'resets' }[event.how]
      const what = `${event.by === 'peer' ? peer : 'The server'} ${verb} the connection`
      // An ordinary close has no label, which leaves room for the status before it.
      return event.how === 'closed' ? as(what) : as(what, event.how, 'broken')
    }
    case 'failed':
      return as(`The connection fails with ${event.code}`, event.code, 'broken')
    case 'log':
      return as(`Log: ${firstLine(event.bytes)}`, firstLine(event.bytes))
    case 'signal':
      return as(`The server gets ${event.name}`, event.name)
    case 'blocked':
      return as(
        `The thread is blocked for ${duration(event.ms)}`,
        `blocked for ${duration(event.ms)}`,
      )
    case 'exit': {
      const how = /^\d+$/.test(event.how) ? `exit code ${event.how}` : event.how
      return as(`The server ends with ${how}`, how, event.how === '0' ? 'end' : 'broken')
    }
    case 'flood':
      return as('')
  }
}
