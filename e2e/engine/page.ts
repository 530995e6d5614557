// Runs in the test page: the engine without the site around it.
import { defaultLimits } from '../../scripts/core/terminals/limits.ts'
import { listen, runBlock } from '../../scripts/core/terminals/run-block.ts'
import { Downloads } from '../../site/engine/host/downloads.ts'
import { openTerminals } from '../../site/engine/host/open-terminals.ts'

const downloads = new Downloads('/', () => {})
let session = null

globalThis.engine = {
  async open({ url, files = {}, entry = 'server.ts', limits = defaultLimits }) {
    await session?.close()
    const project = JSON.parse(await (await downloads.get(url)).text())
    const shipped = project.files.map(({ path, text }) => [path, text])
    const own = new Map([...shipped, ...Object.entries(files)])
    session = await openTerminals({ project, own, entry, limits, downloads })
  },
  async type(command) {
    listen(session)
    const outcome = await session.shell.run(command)
    return { ...outcome, output: session.sandbox.asDocumented(session.shell.take()) }
  },
  /** Stop kills a shell, and so does its command on hearing of that, which may be much later. */
  async stop() {
    const { process } = session.shell
    await session.endShell()
    this.killAgain = () => process.kill()
  },
  runBlock: async (block) => (await runBlock(session, block)).problems,
}
