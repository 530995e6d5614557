imports: |
  import { gracefulShutdown } from './shutdown.ts'
after: |
  gracefulShutdown(server, {
    endStreams() {
      // End the responses that would never end by themselves.
      @endStreams@
    },
    async cleanUp() {
      // Close what the requests needed, now that the last has finished.
      @cleanUp@
    },
  })
