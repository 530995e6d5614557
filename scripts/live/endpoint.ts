import type { IncomingMessage, Server } from 'node:http'
import type { Duplex } from 'node:stream'
import { WebSocketServer } from 'ws'
import { loadRecipe } from '../catalogue/recipes.ts'
import { liveLimits } from '../core/tab/limits.ts'
import { messageOf } from '../core/text/errors.ts'
import { playground } from '../playground/project.ts'
import { loadExercise } from '../workshop/exercises.ts'
import { type Project, recipeProject } from '../workspace/project.ts'
import type { Workspace } from '../workspace/workspace.ts'
import { serveTab } from './connection.ts'
import { refusal } from './guard.ts'

/** Adds `/_live/socket`, the only way to run or write anything. */
export function attachLiveEndpoint(server: Server, token: string, workspace: Workspace): void {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: liveLimits.messageBytes })

  server.on('upgrade', (req: IncomingMessage, socket: Duplex, head: Buffer) => {
    const [path, search] = (req.url ?? '').split('?')
    if (path !== '/_live/socket') {
      // Under `dev`, Vite has a socket of its own.
      if (server.listenerCount('upgrade') === 1) refuse(socket, '404 Not Found', 'No such socket.')
      return
    }
    const query = new URLSearchParams(search)
    const reason = refusal(req, query.get('token') ?? '', token)
    if (reason) return refuse(socket, '403 Forbidden', reason)
    if (sockets.clients.size >= liveLimits.connections) {
      return refuse(socket, '503 Service Unavailable', 'Too many tabs are open.')
    }
    try {
      const project = projectFor(query)
      sockets.handleUpgrade(req, socket, head, (tab) => serveTab(tab, workspace, project))
    } catch (error) {
      refuse(socket, '404 Not Found', messageOf(error))
    }
  })
}

function projectFor(query: URLSearchParams): Project | undefined {
  const [recipe, exercise] = [query.get('recipe'), query.get('exercise')]
  if (query.get('playground')) return playground()
  if (exercise) return loadExercise(exercise)
  return recipe ? recipeProject(loadRecipe(recipe)) : undefined
}

function refuse(socket: Duplex, status: string, reason: string): void {
  const head = `HTTP/1.1 ${status}\r\nContent-Type: text/plain; charset=utf-8\r\nConnection: close`
  socket.on('error', () => {}).end(`${head}\r\n\r\n${reason}\n`, () => socket.destroy())
}
