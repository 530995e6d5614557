imports: |
  import { withContext } from './context.ts'
layers:
  85: |
    // Far out, so that every log line and every error has the request's id.
    app = withContext(app)
