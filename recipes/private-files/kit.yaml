imports: |
  import { randomBytes } from 'node:crypto'
  import { LinkSigner } from './link-signer.ts'
  import { privateFiles } from './private-files.ts'
routes: |
  const downloads = privateFiles({
    // Without LINK_KEY, links end with the process.
    signer: new LinkSigner(process.env.LINK_KEY ?? randomBytes(32).toString('hex')),
    // Until you fill these two in, nobody gets any file.
    identify: (_req) => undefined,
    findReadable: (_user, _fileId) => undefined,
  })
  router.on('GET', '/files/:id', downloads)
  router.on('POST', '/files/:id/links', downloads)
  router.on('GET', '/links/:token', downloads)
