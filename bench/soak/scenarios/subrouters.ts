import { get, put } from '../calls.ts'
import { answers, endsAfterPost } from '../exchanges.ts'
import type { Scenario } from '../scenario.ts'

export const scenario: Scenario = {
  plan: () => ({
    exchanges: [
      answers(get('/api/v2/users/7'), '200 {"id":"7","self":"/api/v2/users/7"}'),
      answers(get('/users/7', { Host: 'api.example.com' }), '200 {"id":"7","self":"/users/7"}'),
      answers(get('/admin/stats'), '401 Unauthorized'),
      // Each of these swaps the routing table under the other clients.
      answers(put('/admin/v1', '', { Authorization: 'Bearer demo' }), '204'),
      endsAfterPost(
        get('/api/v1/news'),
        '/api/v2/news',
        'Waiting for news\nNews for a v1 client\n',
      ),
    ],
  }),
}
