imports: |
  import { cors } from './cors.ts'
before: const origins = ['https://app.example'] // Your front end.
layers:
  50: |
    // Outside any guard, since a browser's preflight request has no log-in.
    app = cors(app, {
      origins,
      credentials: true,
      methods: ['PUT', 'DELETE'],
    })
fills:
  trustedOrigins: ", trustedOrigins: origins"
