imports: |
  import { cors } from './cors.ts'
layers:
  50: |
    // Outside any guard, since a browser's preflight request has no log-in.
    app = cors(app, {
      origins: ['https://app.example'],
      credentials: true,
      methods: ['PUT', 'DELETE'],
    })
