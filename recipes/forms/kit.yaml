imports: |
  import { readForm, single } from './read-form.ts'
  import { sameOrigin } from './same-origin.ts'
routes: |
  router.on(
    'POST',
    '/contact',
    sameOrigin(async (req, res) => {
      const name = single(await readForm(req), 'name')
      console.log(JSON.stringify({ name })) // Check it and save it here.
      res.writeHead(303, { Location: '/' }).end()
    }),
  )
