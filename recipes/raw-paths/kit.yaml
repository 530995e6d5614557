imports: |
  import { collapseSlashes, redirectMoved } from './redirects.ts'
layers:
  45: |
    // Outside whatever looks at the path.
    app = collapseSlashes(redirectMoved(app, { pages: { '/index.php': '/' } }))
