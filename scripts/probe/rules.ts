import type { Rule } from './rule.ts'
import { bodyRules } from './rules/bodies.ts'
import { browserRules } from './rules/browsers.ts'
import { cachingRules } from './rules/caching.ts'
import { connectionRules } from './rules/connections.ts'
import { methodRules } from './rules/methods.ts'
import { pathRules } from './rules/paths.ts'
import { stoppingRules } from './rules/stopping.ts'
import { streamRules } from './rules/streams.ts'

export const rulesByTopic: Record<string, Rule[]> = {
  'Methods and paths': [...methodRules, ...pathRules],
  'Compression, caching and whole bodies': cachingRules,
  'Cookies, CORS and browsers': browserRules,
  Connections: connectionRules,
  'Request bodies': bodyRules,
  'Event streams': streamRules,
  Stopping: stoppingRules,
}

export const rules: Rule[] = Object.values(rulesByTopic).flat()

/** From the top of the site. */
export function curePath({ cure: [recipe, section] }: Rule): string {
  return `recipes/${recipe}/#${section}`
}

export function rulesCuredBy(recipe: string): Rule[] {
  return rules.filter(({ cure }) => cure[0] === recipe)
}
