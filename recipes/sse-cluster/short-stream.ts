import { createClient } from 'redis'

const { REDIS_URL: url = 'redis://127.0.0.1', REDIS_PREFIX = '' } = process.env
const redis = await createClient({ url }).connect()
const key = `${REDIS_PREFIX}scores`

// '*' has Redis choose the id. Say that a client saw this one, and then left.
const lastSeen = await redis.xAdd(key, '*', { data: '1-0' })
await redis.xAdd(key, '*', { data: '1-1' })
await redis.xAdd(key, '*', { data: '2-1' })
await redis.expire(key, 60)

// Any instance can ask for everything after that id.
const reply = await redis.xRead({ key, id: lastSeen })
for (const { message } of reply?.[0]?.messages ?? []) {
  console.log(`Missed ${message.data}`)
}
await redis.close()
