imports: ""
before: |
  // cluster is not wired in here. It runs a copy of this file on each core, and
  // the copies share no memory, so first move out whatever they must agree on.
  // Its page has the lines to add then.
