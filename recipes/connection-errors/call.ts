// Asks for a path with each of Node's two clients, and prints how they fail.
import { once } from 'node:events'
import { get } from 'node:http'
import { text } from 'node:stream/consumers'
import { describe } from './causes.ts'

const url = `http://127.0.0.1:${process.env.PORT ?? 3000}${process.argv[2]}`

const withHttp = once(get(url), 'response').then(
  async ([res]) => `${res.statusCode} ${await text(res)}`,
)
console.log('http.get:', await withHttp.catch(describe))

const withFetch = fetch(url).then(
  async (res) => `${res.status} ${await res.text()}`,
)
console.log('fetch:   ', await withFetch.catch(describe))
