import { get } from '../calls.ts'
import { answers, answersWith } from '../exchanges.ts'
import type { Scenario } from '../scenario.ts'

export const scenario: Scenario = {
  plan: () => ({
    exchanges: [
      answersWith(get('/me'), '200 {"name":"Zoë"}', 'cache-control', 'no-store'),
      answersWith(get('/prices'), '200 {"tea":3}', 'cache-control', 'public, max-age=60'),
      answersWith(get('/welcome'), '200 {"welcome":true}', 'set-cookie', 'theme=dark,lang=en'),
      answers(get('/too-late'), '200 First line\nERR_HTTP_HEADERS_SENT'),
      answers(get('/broken'), '500 Internal Server Error'),
    ],
  }),
}
