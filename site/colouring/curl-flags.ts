// What each curl flag in a transcript does, and where the flags are in a command.
import { forEachChild, parse, type SyntaxNode } from 'unbash'

/** A key lists a flag's spellings. One that ends in " =" takes a value. */
const meanings: Record<string, string> = {
  '-s --silent': 'Print no progress meter and no error message.',
  '-S --show-error': 'Print error messages even with -s.',
  '-i --include': 'Print the status line and the headers too.',
  '-I --head': 'Send HEAD, which asks for the headers without the body.',
  '-v --verbose': 'Print the request and the connection’s details too.',
  '-H --header =': 'Add this header to the request.',
  '-X --request =': 'Use this method.',
  '-d --data =': 'Send this text as the body of a POST, marked as a form.',
  '--json =': 'Send this text as the body of a POST, marked as JSON.',
  '-o --output =': 'Save the body in this file. /dev/null throws it away.',
  '-O --remote-name': 'Save the body in a file named after the URL.',
  '-J --remote-header-name': 'Save the body under the name that the server suggests.',
  '-w --write-out =':
    'Print this at the end. %{http_code} stands for the status, and \\n for a new line.',
  '-N --no-buffer': 'Print each part of the body as soon as it arrives.',
  '-D --dump-header =': 'Write the response’s headers to this file. A dash means the terminal.',
  '-L --location': 'Follow redirects.',
  '-f --fail': 'Treat a status of 400 or more as a failure, and print no body.',
  '-F --form =': 'Send this field in a multipart form. name=@file sends a file.',
  '-G --get': 'Put the data in the query string, and send GET.',
  '-T --upload-file =': 'Send this file as the body, as it is read. A dash means the input.',
  '-b --cookie =': 'Send the cookies in this file, or this name=value.',
  '-c --cookie-jar =': 'Save the cookies that the server sets in this file.',
  '-u --user =': 'Send this user:password in an Authorization header.',
  '-A --user-agent =': 'Send this as the User-Agent header.',
  '-e --referer =': 'Send this as the Referer header.',
  '-r --range =': 'Ask for only these bytes of the body.',
  '-m --max-time =': 'Give up after this many seconds.',
  '-g --globoff': 'Take brackets and braces in the URL as plain text.',
  '-k --insecure': 'Accept any certificate, even a forged one.',
  '-Z --parallel': 'Fetch the URLs at the same time, not in turn.',
  '-4 --ipv4': 'Use IPv4 addresses only.',
  '-6 --ipv6': 'Use IPv6 addresses only.',
  '-0 --http1.0': 'Speak HTTP/1.0.',
  '--http1.1': 'Speak HTTP/1.1, even if the server offers HTTP/2.',
  '--http2': 'Ask for HTTP/2.',
  '--parallel-immediate': 'Open all the connections at once.',
  '--parallel-max =': 'Fetch at most this many URLs at a time.',
  '--no-progress-meter': 'Print no progress meter.',
  '--data-binary =': 'Send exactly these bytes as the body. @file reads a file, and @- the input.',
  '--data-raw =': 'Send this text as the body, even if it starts with @.',
  '--data-urlencode =': 'Send this form field, with its value escaped.',
  '--url-query =': 'Add this to the query string, with its value escaped.',
  '--compressed': 'Ask for a compressed body, and unpack it.',
  '--path-as-is': 'Send the path as written, without resolving /../ first.',
  '--request-target =': 'Send exactly this in place of the path.',
  '--oauth2-bearer =': 'Send this token in an Authorization: Bearer header.',
  '--cacert =': 'Trust the certificate in this file.',
  '--hsts =': 'Remember in this file which hosts have asked for HTTPS only.',
  '--retry =': 'Try again, up to this many times, after a failure that may pass.',
  '--limit-rate =': 'Transfer no more than this many bytes a second.',
  '--etag-save =': 'Save the response’s ETag in this file.',
  '--etag-compare =': 'Send the ETag in this file as If-None-Match.',
  '--resolve =': 'Use this address for that host and port.',
  '--next': 'Start another request, with options of its own.',
}

const flags = new Map(
  Object.entries(meanings).flatMap(([key, meaning]) =>
    key
      .split(' ')
      .filter((name) => name !== '=')
      .map((name) => [name, { meaning, takesValue: key.endsWith('=') }] as const),
  ),
)

export function meaningOf(flag: string): string | undefined {
  return flags.get(flag)?.meaning
}

export interface FlagWord {
  start: number
  end: number
  /** `-sN` is two. */
  names: string[]
}

export function curlFlagsIn(command: string): FlagWord[] {
  const found: FlagWord[] = []
  function visit(node: SyntaxNode): void {
    if (node.type === 'Command' && node.name?.text === 'curl') {
      let isValue: boolean = false
      for (const { text, pos } of node.args) {
        const { names, length } = namesIn(isValue ? '' : text)
        if (names.length > 0) found.push({ start: pos, end: pos + length, names })
        isValue = length === text.length && flags.get(names.at(-1) ?? '')?.takesValue === true
      }
    }
    forEachChild(node, visit)
  }
  visit(parse(command))
  return found
}

/** The flags at the start of a word. What follows a letter that takes a value is that value. */
function namesIn(word: string): { names: string[]; length: number } {
  const [long] = /^--[\w.-]+/.exec(word) ?? []
  if (long) return { names: [long], length: long.length }
  const all = [...(/^-(\w+)/.exec(word)?.[1] ?? '')].map((letter) => `-${letter}`)
  const valued = all.findIndex((name) => flags.get(name)?.takesValue)
  const names = valued === -1 ? all : all.slice(0, valued + 1)
  return { names, length: names.length + 1 }
}
