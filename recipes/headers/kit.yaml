imports: |
  import { defaultHeaders } from './headers.ts'
layers:
  70: |
    // Headers that are set this far out are on every error too.
    app = defaultHeaders(app)
