import type { WebSocket } from 'ws'
import { z } from 'zod'
import { answer, type Tab } from '../core/tab/answer.ts'
import { type Message, requestSchema } from '../core/tab/protocol.ts'
import { CookbookError, messageOf } from '../core/text/errors.ts'
import { readPage } from '../transcript/parse.ts'
import { type Exercise, loadExercise } from '../workshop/exercises.ts'
import { checkExercise, revealHint, solutionFor } from '../workshop/tutor.ts'
import type { Project } from '../workspace/project.ts'
import type { Workspace } from '../workspace/workspace.ts'
import { LocalRunner } from './local-runner.ts'
import { stateReader } from './state.ts'

/** How often the workspace is looked at for changes made in an editor or a terminal. */
const pollMs = 400
const envelope = z.object({ id: z.int(), request: z.unknown() })

/** Serves one tab until its socket closes. A page without a project only hears of progress. */
export function serveTab(socket: WebSocket, workspace: Workspace, project?: Project): void {
  const runner = project && new LocalRunner(project, workspace)
  const send = (message: Message): void => socket.send(JSON.stringify(message))
  const readState = stateReader(workspace, project)
  let sent = ''
  function sendState(): void {
    const json = JSON.stringify({ state: { ...readState(), pageUrl: runner?.pageUrl } })
    if (json !== sent) socket.send(json)
    sent = json
  }

  socket.on('message', async (data) => {
    let id = 0
    try {
      const message = envelope.parse(JSON.parse(String(data)))
      id = message.id
      const request = requestSchema.parse(message.request)
      if (!runner) throw new CookbookError('This page has nothing to run.')
      const tab = tabFor(runner, project, workspace)
      const result = await answer(request, tab, (event) => send({ id, event }))
      sendState()
      send({ id, result })
    } catch (error) {
      send({ id, error: error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error) })
    }
  })
  const poll = setInterval(sendState, pollMs)
  // An error is always followed by 'close'.
  socket.on('error', () => {})
  socket.on('close', () => {
    clearInterval(poll)
    runner?.close()
  })
  sendState()
}

/** Made for each request, since under `dev` the page and the originals may have changed. */
function tabFor(runner: LocalRunner, project: Project, workspace: Workspace): Tab {
  const exercise = (): Exercise => loadExercise(project.recipe.name)
  return {
    runner,
    copy: workspace.copyOf(project),
    get blocks() {
      return readPage(project.pageFile).blocks
    },
    check: (signal) => checkExercise(exercise(), workspace, signal),
    hint: () => revealHint(exercise(), workspace),
    solution: () => solutionFor(exercise(), workspace),
  }
}
