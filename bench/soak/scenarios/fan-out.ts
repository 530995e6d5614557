import { get } from '../calls.ts'
import { answers, answersOrGivesUp, expectAnswer } from '../exchanges.ts'
import { refuses } from '../limits.ts'
import type { Exchange, Scenario } from '../scenario.ts'

const deadlineMs = 5000
const timedOut = /^504 .*"Gateway Timeout"/
const noPrices = '200 [{"item":"tea","cents":null},{"item":"broken","cents":null}]'

const inTime: [path: string, answer: string | RegExp][] = [
  ['/orders/1/total', '200 {"total":470}'],
  ['/orders/2/prices', '200 [{"item":"tea","cents":350},{"item":"broken","cents":null}]'],
  // One price fails, which must call off the one that never comes.
  ['/orders/3/total', /^502 .*"Bad Gateway"/],
  ['/orders/9/total', /^404 .*"No such order"/],
]

function answersOrRunsOutOfTime(path: string, answer: string | RegExp): Exchange {
  const late = path.endsWith('/prices') ? [timedOut, noPrices] : [timedOut]
  return answersOrGivesUp(get(path), answer, { deadlineMs, late })
}

export const scenario: Scenario = {
  plan: ({ client }) => ({
    exchanges: [
      ...inTime.map(([path, answer]) => answersOrRunsOutOfTime(path, answer)),
      answers(get('/orders/4/total?wait=100'), timedOut),
    ],
    abandoned: [get('/orders/4/total'), get('/orders/5/total')],
    limits: [
      refuses('an upstream that never answers', get('/orders/4/total?wait=500'), 504),
      refuses('a wait of over 5 seconds', get(`/orders/1/total?wait=${deadlineMs + 1}`), 400),
    ],
    async audit() {
      await expectAnswer(client, get('/calls'), /^200 0 open/)
      for (const [path, answer] of inTime) await expectAnswer(client, get(path), answer)
    },
  }),
}
