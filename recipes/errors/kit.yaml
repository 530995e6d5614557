imports: |
  import { handleErrors } from './handle-errors.ts'
layers:
  60: |
    // Outside whatever may refuse a request, so that all errors have one format.
    app = handleErrors(app)
