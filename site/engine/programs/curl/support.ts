// Decides from the arguments alone whether a command can run here.
import { type Bytes, encode } from '../../system/bytes.ts'
import { Unavailable } from '../../system/errors.ts'
import { newSettings, parseArguments } from './arguments/parse.ts'
import type { Operation } from './arguments/settings.ts'
import { CurlError, only, UsageError } from './errors.ts'
import { checkScheme, Resolver, routeTo } from './http/resolver.ts'
import { expandGlobs } from './jobs/glob.ts'
import { parseUrl } from './url.ts'

/**
 * A glob can stand for very many URLs. Those past this many are checked only as they are fetched.
 */
const mostUrlsChecked = 100

/**
 * The message of the `Unavailable` that these arguments would get, if any. They come without the
 * program's name, and whatever a `$` in them stands for is taken to be fine.
 */
export function unsupportedIn(args: string[]): string | undefined {
  try {
    refuseUnsupported(args.map(encode), (word) => /[$`]/.test(word))
    return undefined
  } catch (error) {
    return only(Unavailable, error).message
  }
}

type IsVague = (word: Bytes) => boolean

export function refuseUnsupported(args: Bytes[], isVague: IsVague = () => false): void {
  const settings = newSettings(args)
  const operation = settings.operations[0] as Operation
  const printer = { warn() {}, error() {} }
  try {
    // This runs the parser to its end, with every file missing.
    Array.from(parseArguments(args, { settings, operation, printer, modifiedAt: () => 0 }, isVague))
  } catch (error) {
    return void only(UsageError, error)
  }
  if (settings.answer) return
  if ((settings.progressMeter || settings.progressBar) && !settings.silent) {
    throw new Unavailable("curl's progress meter")
  }
  const resolver = new Resolver(() => {})
  for (const each of settings.operations) {
    checkCombinations(each, isVague)
    checkUrls(each, resolver, isVague)
  }
}

function checkCombinations(operation: Operation, isVague: IsVague): void {
  const { login, bearer, basic, targets, form, data, dataInQuery } = operation
  if (login !== undefined && bearer === undefined && !/:|^;/.test(login) && !isVague(login)) {
    throw new Unavailable("curl's password prompt")
  }
  if (basic && bearer !== undefined) throw new Unavailable("curl's --basic with --oauth2-bearer")
  if (targets.some(({ upload }) => upload === '.')) throw new Unavailable("curl's -T .")
  if (operation.cookies.join(';').length >= 4096) throw new Unavailable("Over 4 KiB in curl's -b")
  const posts = form.length > 0 || (data !== undefined && !dataInQuery)
  const sends = posts || targets.some(({ upload }) => upload)
  if (sends && (operation.resumeFrom || operation.resumeFromOutput)) {
    throw new Unavailable("Resuming an upload with curl's -C")
  }
}

function checkUrls(operation: Operation, resolver: Resolver, isVague: IsVague): void {
  const { resolve, connectTo, targets, noGlobs } = operation
  const rerouted = resolve.length + connectTo.length > 0
  let count = 0
  for (const { url } of targets) {
    if (url === undefined) continue
    // Of a URL with a variable, only a scheme and a host that come before it are known.
    const [start = '', scheme, host] = /^(?:(\w+):\/\/)?([\w.-]+(?=[/?]|:[\d$]))?/.exec(url) ?? []
    const vague = isVague(url) || [...resolve, ...connectTo].some(isVague)
    try {
      if (vague && (rerouted || !host)) {
        checkScheme(scheme?.toLowerCase() ?? 'http')
        continue
      }
      resolver.add(resolve)
      for (const { text } of expandGlobs(vague ? start : url, noGlobs).take(mostUrlsChecked)) {
        if (++count > 1 && operation.formReadsStdin) {
          throw new Unavailable("Sending standard input to several URLs with curl's -F")
        }
        const parsed = parseUrl(text)
        checkScheme(parsed.scheme)
        resolver.lookUp(routeTo(parsed, connectTo, () => {}))
      }
    } catch (error) {
      // The real run reports it.
      only(CurlError, error)
    }
  }
}
