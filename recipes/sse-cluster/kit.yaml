imports: |
  import { connect } from './connect.ts'
  import { EventLog } from './event-log.ts'
  import { readText } from './read-text.ts'
  import { subscribe } from './subscribe.ts'
routes: |
  const forNews = await connect(process.env.REDIS_URL ?? 'redis://127.0.0.1:6379')
  const news = new EventLog(forNews, 'news')
  router.on('GET', '/news', (req, res) => subscribe(news, req, res))
  router.on('POST', '/news', async (req, res) => {
    await news.append({ data: await readText(req, { maxBytes: 4096 }) })
    res.writeHead(204).end()
  })
fills:
  endStreams: news.close()
  cleanUp: forNews.destroy()
