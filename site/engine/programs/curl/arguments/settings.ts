// What the arguments ask for.
import type { Bytes } from '../../../system/bytes.ts'
import type { Printer, Verbosity } from '../printer.ts'

/** What holds for the whole command. */
export interface Settings extends Verbosity {
  /** One for each `--next`. */
  operations: Operation[]
  progressMeter?: boolean
  progressBar?: boolean
  failEarly?: boolean
  parallel?: boolean
  parallelImmediate?: boolean
  parallelMax?: number
  /** Text to print instead of transferring anything. */
  answer?: Bytes
}

export type RequestKind = keyof typeof requestKinds

export const requestKinds = {
  get: { method: 'GET', source: 'GET (-G, --get)' },
  head: { method: 'HEAD', source: 'HEAD (-I, --head)' },
  form: { method: 'POST', source: 'multipart formpost (-F, --form)' },
  data: { method: 'POST', source: 'POST (-d, --data)' },
  file: { method: 'PUT', source: 'PUT (-T, --upload-file)' },
}

/** The nth URL goes with the nth `-o` or `-O` and the nth `-T`. */
export interface Target {
  /** Counts across operations. */
  number: number
  url?: Bytes
  /** A file's name, true for the remote name, or false for standard output. */
  output?: Bytes | boolean
  upload?: Bytes
  /** Whether `--remote-name-all` came before it. */
  remoteName?: boolean
}

/** One field of `-F`. It has one of `text`, `file` and `parts`. */
export interface FormPart {
  name?: Bytes
  filename?: Bytes
  type?: Bytes
  headers: Bytes[]
  text?: Bytes
  /** Whether the text came from standard input. */
  isStdin?: boolean
  file?: Bytes
  parts?: FormPart[]
}

/** What holds for the URLs up to the next `--next`. Times are in milliseconds. */
export interface Operation {
  targets: Target[]
  noGlobs?: boolean
  keepDots?: boolean
  query?: Bytes

  connectTo: Bytes[]
  resolve: Bytes[]
  noProxy?: Bytes
  family?: 4 | 6
  maxTime?: number
  connectTimeout?: number
  continueTimeout?: number
  bytesPerSecond?: number

  kind?: RequestKind
  method?: Bytes
  requestTarget?: Bytes
  version?: '1.0' | '1.1'
  headers: Bytes[]
  userAgent?: Bytes
  referer?: Bytes
  autoReferer?: boolean
  login?: Bytes
  basic?: boolean
  bearer?: Bytes
  range?: Bytes
  resumeFrom?: number
  resumeFromOutput?: boolean
  condition?: { header: Bytes; seconds: number }
  etagCompare?: Bytes
  data?: Bytes
  dataInQuery?: boolean
  json?: boolean
  form: FormPart[]
  formReadsStdin?: boolean

  cookies: Bytes[]
  cookieFiles: Bytes[]
  cookieJar?: Bytes
  junkSessionCookies?: boolean

  follow?: boolean
  trustRedirects?: boolean
  maxRedirects?: number
  post301?: boolean
  post302?: boolean
  post303?: boolean

  fail?: boolean
  failWithBody?: boolean
  retries?: number
  retryDelaySeconds?: number
  retryMaxSeconds?: number
  retryRefused?: boolean
  retryAllErrors?: boolean

  compressed?: boolean
  raw?: boolean
  ignoreLength?: boolean
  maxFileSize?: number
  showHeaders?: boolean
  unbuffered?: boolean
  headerFile?: Bytes
  etagSave?: Bytes
  writeOut?: Bytes
  remoteNameAll?: boolean
  remoteHeaderName?: boolean
  remoteTime?: boolean
  outputFolder?: Bytes
  createFolders?: boolean
  clobber?: boolean
  removeOnError?: boolean
}

export function newOperation(): Operation {
  const lists = { connectTo: [], resolve: [], cookies: [], cookieFiles: [] }
  return { targets: [], headers: [], form: [], ...lists }
}

/** Warns and returns false if another kind has been chosen. */
export function chooseKind(
  operation: Operation,
  kind: RequestKind,
  printer: Pick<Printer, 'warn'>,
): boolean {
  operation.kind ??= kind
  if (operation.kind === kind) return true
  const both = `${requestKinds[kind].source} and ${requestKinds[operation.kind].source}`
  printer.warn(`You can only select one HTTP request method! You asked for both ${both}.\n`)
  return false
}
