imports: |
  import { accessLog } from './access-log.ts'
layers:
  90: |
    // Outermost, so that it logs what was really sent.
    app = accessLog(app, { format: 'json' })
