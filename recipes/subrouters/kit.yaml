imports: |
  import { mount } from './mount.ts'
layers:
  10: |
    // A group gets its paths without the prefix. It can be a router's `handle`.
    app = mount(app, { '/v2': (_req, res) => res.end('Version 2\n') })
