import type { Message, State } from '../../../scripts/core/tab/protocol.ts'
import type { Engine, RunEvent } from './engine.ts'

interface Call {
  resolve(result: unknown): void
  reject(error: Error): void
}

/** The engine behind `npm start`. Resolves with nothing if the runner is absent or refuses. */
export function connect(
  query: Record<string, string>,
  onLost: () => void,
): Promise<Engine | undefined> {
  const socket = new WebSocket(`ws://${location.host}/_live/socket?${new URLSearchParams(query)}`)
  const calls = new Map<number, Call>()
  const listeners: ((state: State) => void)[] = []
  const gone = new Error('The cookbook has stopped.')
  let state: State | undefined
  let lastId = 0
  /** The latest run and the latest visit, whose events are still wanted. */
  const latest = new Map<string, { id: number; onEvent(event: RunEvent): void }>()

  const engine: Engine = {
    place: 'local',
    load: async () => {},
    ask(request, onEvent) {
      if (socket.readyState !== WebSocket.OPEN) return Promise.reject(gone)
      const id = ++lastId
      if (onEvent) latest.set(request.type, { id, onEvent })
      socket.send(JSON.stringify({ id, request }))
      return new Promise((resolve, reject) => calls.set(id, { resolve, reject }))
    },
    watch(listener) {
      listeners.push(listener)
      if (state) listener(state)
    },
  }

  // A page in the back-forward cache would keep its servers.
  addEventListener('pagehide', () => socket.close())
  addEventListener('pageshow', ({ persisted }) => persisted && location.reload())

  return new Promise((resolve) => {
    socket.onmessage = ({ data }) => {
      const message: Message = JSON.parse(data)
      if ('state' in message) {
        state = message.state
        for (const listener of listeners) listener(state)
        resolve(engine)
      } else if ('event' in message) {
        for (const { id, onEvent } of latest.values()) if (id === message.id) onEvent(message.event)
      } else {
        if ('error' in message) calls.get(message.id)?.reject(new Error(message.error))
        else calls.get(message.id)?.resolve(message.result)
        calls.delete(message.id)
      }
    }
    socket.onclose = () => {
      for (const { reject } of calls.values()) reject(gone)
      if (state) onLost()
      resolve(undefined)
    }
  })
}
