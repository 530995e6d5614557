import type { Problem } from '../blocks/types.ts'
import { droppedPackageAdvice } from '../files/dropped-packages.ts'

// Node names the place above a syntax error, and in the stack of any other.
const place = /(?:^|[ (])(?!\/|node:|file:)([\w./-]+\.ts):(\d+)(?::\d+\)?)?$/gm
const headline = /^\w*Error\b.*/m

/** Adds the file, the line and the error to a problem whose server died of one. */
export function withCrashSite(problem: Problem): Problem {
  if (!['server-ended', 'ended-at-start'].includes(problem.kind)) return problem
  const log = problem.serverLog ?? ''
  const dropped = droppedPackageAdvice(log)
  if (dropped) return { ...problem, message: dropped }
  const crashedAt = [...log.matchAll(place)].map(([, file = '', line]) => ({
    file,
    line: Number(line),
  }))
  const [first] = crashedAt
  const error = headline.exec(log)?.[0].replace(/ \[\w+\]/, '')
  const advice = adviceFor(log)
  if (!first && !advice) return problem
  const where = first ? `${first.file}:${first.line}: ` : ''
  const message = `${where}${error ?? 'The server crashed.'}${advice ? `\n${advice}` : ''}`
  return { ...problem, message, crashedAt }
}

/** For the errors whose own words do not lead to their usual cause. */
function adviceFor(log: string): string | undefined {
  if (/ERR_HTTP_HEADERS_SENT|ERR_STREAM_WRITE_AFTER_END/.test(log)) {
    return 'The request was answered twice. Look for a missing "return" after the first answer.'
  }
  const [, name] = /does not provide an export named '([\w$]+)'/.exec(log) ?? []
  return name && `If ${name} is a type, import it as "type ${name}". Node cannot tell by itself.`
}
