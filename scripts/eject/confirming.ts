// The end of a page's "Use it in your project": the probe's command for that recipe's rules.
import { rulesCuredBy } from '../probe/rules.ts'
import type { Addresses, Part } from './instructions.ts'

const samples = {
  post: '--post /items',
  events: '--events /events',
  login: `--post /login --login '{"user":"ann","password":"her password"}'`,
  start: "--start 'node server.ts'",
}
const meanings = {
  post: '`--post` names a path of yours that takes JSON.',
  events: '`--events` names your event stream.',
  login: '`--post` names the path that logs a user in, and `--login` is what to send there.',
  start: '`--start` is the command that starts your server, so stop the one that is running.',
}

export function confirming(name: string, { link, url }: Addresses): Part[] {
  const own = rulesCuredBy(name)
  if (own.length === 0) return []
  const needs = [
    ...new Set(own.flatMap(({ needs = [], helpedBy = [] }) => [...needs, ...helpedBy])),
  ]
  const command = `node probe.mjs http://localhost:3000/ --only ${name}`
  return [
    [
      `To confirm the cure in your own app, run [the probe](${link('probe/')}) with this recipe's rules. Give it an address of yours that answers GET.`,
      ...needs.map((need) => meanings[need]),
    ].join(' '),
    {
      commands: [
        `curl -fsSLO ${url('probe.mjs')}`,
        needs.length > 0
          ? `${command} \\\n  ${needs.map((need) => samples[need]).join(' ')}`
          : command,
      ],
    },
  ]
}
