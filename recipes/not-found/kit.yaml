imports: |
  import { sendProblem } from './problem.ts'
  import { notFound } from './unmatched.ts'
routes: |
  // A page for a browser, and JSON for other clients.
  router.on('GET', '/retired', (req, res) =>
    sendProblem(req, res, { status: 410, detail: 'This page has gone' }),
  )
fills:
  routerOptions: "{ notFound }"
