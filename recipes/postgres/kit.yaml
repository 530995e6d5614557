imports: |
  import { createPool, transaction } from './database.ts'
  import { sendJson } from './send-json.ts'
routes: |
  const pool = createPool(process.env.DATABASE_URL)
  router.on('GET', '/now', async (_req, res) => {
    const { rows } = await transaction(pool, (client) => client.query('SELECT now()'))
    sendJson(res, rows[0])
  })
fills:
  cleanUp: await pool.end()
