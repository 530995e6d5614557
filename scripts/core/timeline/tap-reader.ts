import { type TimelineEvent, tapMarker } from './events.ts'

/** Several times the longest line that the tap prints. */
const longestLine = 16_384
const tapLine = new RegExp(`${tapMarker}(\\{.*\\})\\n`, 'g')
const tapFrame = /^ +at .*\bcookbook-tap\b.*[\d)]\n/gm

/** Returns a function that takes the tap's lines out of a server's output, piece by piece. */
export function tapReader(onEvent: (event: TimelineEvent) => void): (text: string) => string {
  let held = ''
  function take(line: string, json: string): string {
    let event: TimelineEvent
    try {
      event = JSON.parse(json)
    } catch {
      return line
    }
    onEvent(event)
    return ''
  }
  return (text) => {
    const rest = (held + text).replace(tapLine, take)
    // A piece may end in the middle of one of the tap's lines.
    const last = rest.slice(rest.lastIndexOf('\x1e'))
    const isCut =
      tapMarker.startsWith(last.slice(0, tapMarker.length)) &&
      !last.includes('\n') &&
      last.length < longestLine
    held = isCut ? last : ''
    return rest.slice(0, rest.length - held.length).replace(tapFrame, '')
  }
}
