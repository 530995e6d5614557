import type { Reply } from '../client.ts'
import {
  advise,
  fail,
  isListed,
  isServerFault,
  pass,
  type Rule,
  type Trial,
  untested,
} from '../rule.ts'

/** PROPFIND is safe, as GET is, and few servers have a route for it. */
const askWrongly = (trial: Trial): Promise<Reply> =>
  trial.ask({ method: 'PROPFIND', headOnly: true })

export const methodRules: Rule[] = [
  {
    name: 'head',
    cure: ['routing', 'a-wrong-method-gets-405'],
    about: 'HEAD, which is GET without the body, gets the status that GET gets.',
    async run(trial) {
      // A limit or a counter may change the answer from one request to the next.
      const before = await trial.ask({ headOnly: true })
      const head = await trial.ask({ method: 'HEAD' })
      const after = await trial.ask({ headOnly: true })
      if ([before.status, after.status].includes(head.status)) return pass()
      const statuses = `HEAD gets ${head.status || 'no answer'}, and GET ${before.status}`
      return fail(`${statuses}. Link checkers and monitors will take the page to be down.`, head)
    },
  },
  {
    name: 'wrong-method',
    cure: ['routing', 'a-wrong-method-gets-405'],
    about: 'A method that a path does not take gets 405 Method Not Allowed, and not 404.',
    async run(trial) {
      const { status } = await askWrongly(trial)
      if (status === 405 || status === 501) return pass()
      if (status === 404)
        return advise('Another method gets 404, which says that the path is wrong.')
      if (isServerFault(status)) return fail(`Another method gets ${status || 'no answer'}.`)
      return untested(`Another method gets ${status}, so there was no such refusal to look at.`)
    },
  },
  {
    name: 'allow',
    cure: ['routing', 'a-wrong-method-gets-405'],
    about: 'A 405 lists the methods that would work, in Allow.',
    async run(trial) {
      const { status, headers } = await askWrongly(trial)
      if (status !== 405) return untested('The server sent no 405.')
      const { method = 'GET' } = trial.target
      const needed = method === 'GET' ? ['GET', 'HEAD'] : [method]
      const missing = needed.find((name) => !isListed(headers.allow, name))
      return missing ? advise(`The 405's Allow lacks ${missing}.`) : pass()
    },
  },
]
