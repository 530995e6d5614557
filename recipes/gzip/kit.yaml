imports: |
  import { compress } from './compress.ts'
layers:
  80: |
    // Outside whatever writes a body.
    app = compress(app)
