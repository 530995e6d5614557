imports: |
  import { createServer } from 'node:https'
  import { loadCredentials } from './certificate.ts'
secureServer: |
  // Without TLS_KEY and TLS_CERT, it makes a certificate for localhost.
  const credentials = await loadCredentials()
  const server = createServer({ ...credentials@secureOptions@ }, app)
