import { shellQuote } from '../../scripts/core/text/words.ts'

export interface Repository {
  url: string
  /** The lines that clone it and enter its folder. */
  clone: string[]
}

/** Where the cookbook's source is, if whoever builds the site has said so. */
export function repository(): Repository | undefined {
  const setting = process.env.COOKBOOK_REPOSITORY
  if (!setting) return undefined
  const parsed = URL.parse(setting)
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username || parsed.password) {
    throw new Error('COOKBOOK_REPOSITORY must be an https:// URL, without a user or a password.')
  }
  const url = parsed.href.replace(/(\.git)?\/*$/, '')
  return {
    url,
    clone: [`git clone ${shellQuote(url)}`, `cd ${shellQuote(url.split('/').at(-1) ?? '')}`],
  }
}
