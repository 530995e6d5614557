imports: |
  import { staticFiles } from './static-files.ts'
layers:
  35: |
    // A request that names no file goes on to the rest of the app.
    app = staticFiles(app, { root: 'public', prefix: '/static' })
