import { currentContext } from './context.ts'
import { type Listener, passOn } from './listener.ts'

/** Notes who is calling. `users` stands in for a real check of the token. */
export function identify<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { users }: { users: Map<string, string> },
): Listener<Rest> {
  return (req, res, ...rest) => {
    const context = currentContext()
    if (!context) throw new Error('Put withContext outside identify')
    const token = /^Bearer +(\S+)$/i.exec(req.headers.authorization ?? '')?.[1]
    if (token) context.user = users.get(token)
    return passOn(next, req, res, rest)
  }
}
