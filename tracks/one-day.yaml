title: Production servers in a day
description: Requests, bodies, streams and threads, ending in one server that is ready to deploy.
goals:
  - Route, wrap and log requests, and turn errors into safe responses
  - Read a JSON body within limits, and refuse a bad one clearly
  - Compress responses, and put a deadline on slow work
  - Stream large responses, push events to browsers, and move computing off the main thread
  - Limit how often a client may call
  - Put the pieces in the right order, and shut down without losing a request
steps:
  - activity: Set-up
    minutes: 5
    instructions:
      - Follow the link to “Start an HTTP server”.
      - Under “The short version”, press Run on the terminal.
      - When it says “Matches the page”, you are ready. If it does not, put up your hand.
    notes: Pair those who cannot run the example with a neighbour.
  - recipe: hello-server
    sections:
      - The short version
      - Read the query string, path and headers
      - One bad request can end the process
      - Waiting holds up nobody
      - Computing holds up everybody
    minutes: 7
    notes: Contrast waiting with computing. The worker pool returns to this in the afternoon.
  - exercise: hello-server
    minutes: 15
    notes: Those who parse with `new URL` lose their server to `//`. Use it to show how to read a crash.
  - recipe: request-body
    sections:
      - The short version
      - The body may be empty, or not JSON
      - A character can be split between chunks
      - A body can be read only once
      - Read every body with one function
      - Why it works
    minutes: 9
    notes: Have the room guess what the second read finds.
  - exercise: request-body
    minutes: 15
    notes: Splitting each chunk into lines works with curl, and breaks an item that arrives in two
      chunks. Ask where a chunk may end.
  - recipe: routing
    sections:
      - The short version
      - The short version gets the details wrong
      - Match a pattern one segment at a time
      - The most specific route wins
      - A wrong method gets 405
      - A parameter can hold any text
      - Later pages use createRouter
    minutes: 9
    notes: Take paths from the room and type them at the prompt.
  - exercise: routing
    minutes: 15
    notes: Decoding the title a second time fails on the page `100%`.
  - activity: Break
    minutes: 15
  - recipe: middleware
    sections:
      - The short version
      - Two mistakes that look right
      - Return when you refuse
      - Wait for the response to close
      - Some paths must skip the check
      - Run code before and after one route
      - Why it works
    minutes: 10
    notes: Have the room predict the order of the log lines. Everything after this has the same shape.
  - exercise: middleware
    minutes: 15
    notes: Unlocking when `next` returns is too early. Ask when a request is really over.
  - recipe: errors
    sections:
      - The short version
      - Not every error is the server's fault
      - Answer errors as JSON
      - A careless catch makes things worse
      - A bug is logged, not leaked
      - After the first byte, cut the connection
    minutes: 11
    notes: Let the room find the three faults of the careless catch before you name them.
  - exercise: errors
    minutes: 15
    notes: Passing on a library's own status and message leaks a key. Ask whose mistake that 401 is.
  - recipe: logging
    sections:
      - The short version
      - A request that was never answered looks like a success
      - Log tools expect a standard format
      - Node does not count the body's bytes
      - A query can hold a secret
    minutes: 7
    notes: Show the client that leaves, and its 499.
  - exercise: logging
    minutes: 15
    notes: A listener for `finish` never hears of the client that gave up.
  - recipe: cors
    sections:
      - The short version
      - Cookies need more, and the easy fix trusts everyone
      - List the origins that may use cookies
      - A preflight must come before the login check
      - Errors need the headers too
      - Why it works
    minutes: 8
    notes: curl enforces none of this, so say each time what a browser would do.
  - recipe: gzip
    sections:
      - The short version
      - A client can name gzip to refuse it
      - Every route needs the same lines
      - Other headers have to change too
      - A stream would stall
    minutes: 7
    notes: Teach negotiation and `Vary`.
  - exercise: gzip
    minutes: 15
    notes: The client's first choice may be a coding that you have no copy in. Try its second.
  - activity: Lunch
    minutes: 60
  - recipe: timeouts
    sections:
      - The short version
      - Work that takes no signal has no limit
      - The handler's headers must stay off the 503
      - A half-sent response is cut
      - The client can be the slow one
    minutes: 9
    notes: Run the order that is saved after its 503, and ask what the client should do next.
  - exercise: timeouts
    minutes: 15
    notes: The call that loses a `Promise.race` goes on running.
  - recipe: json-api
    sections:
      - The short version
      - An API needs more than one route
      - Each mistake has its own status
      - A stale update gets 412
    minutes: 9
    notes: Go through the statuses one by one.
  - exercise: json-api
    minutes: 25
    notes: Looking the book up before awaiting the body undoes another client's change. Draw the two
      requests on one time line.
  - recipe: streaming
    sections:
      - The short version
      - Why not a loop of writes?
      - Stop the work when the client leaves
      - The source can fail halfway
      - Why it works
    minutes: 8
    notes: Ask where the rows go when the client reads slowly.
  - exercise: streaming
    minutes: 15
    notes:
      Sending the `[` first sends the 200 with it, before the directory has answered. Ask what the
      client gets when the first page fails.
  - activity: Break
    minutes: 15
  - recipe: sse
    sections:
      - The short version
      - A client that is away misses events
      - A client that returns gets what it missed
      - A client that missed too much gets a reset
      - Ids must not repeat after a restart
      - Why it works
    minutes: 8
    notes: Ask what a client misses while it reconnects.
  - exercise: sse
    minutes: 20
    notes: A `Set` of names announces that someone left when they close one of two tabs.
  - recipe: worker-pool
    sections:
      - The short version
      - On the main thread, one job stalls everything
      - A new thread for every request is wasteful
      - Two workers share three jobs
      - A pool for any function
      - A job should stop when its client leaves
      - Why it works
    minutes: 8
    notes: Recall the morning's blocked server before you run the stalled health check.
  - exercise: worker-pool
    minutes: 25
    notes: A shared job must not use the first client's signal, or that client stops it for everyone.
  - recipe: rate-limit
    sections:
      - The short version
      - One limit does not suit every route
      - Behind a proxy, every client has one address
      - Why it works
    minutes: 7
    notes: Ask whose address the server sees behind a proxy.
  - exercise: rate-limit
    minutes: 15
    notes: Rounding the earned tokens down loses the fraction at every request.
  - recipe: graceful-shutdown
    sections:
      - The short version
      - server.close() cuts a slow download
      - Put the steps in one call
      - An event stream never finishes
      - The load balancer needs notice
      - Why it works
    minutes: 8
    notes: Ask who has used `server.close()`, and then run the slow download.
  - exercise: graceful-shutdown
    minutes: 15
    notes: One failed receipt makes `Promise.all` reject, and the mailer is never closed.
  - recipe: production-server
    sections:
      - The short version
      - A real server has more parts
      - The log must show what was really sent
      - An error must keep its status
      - A timeout is logged, and shutdown is clean
      - Why it works
    minutes: 10
    notes: Name the layers, and let pairs put them in order before you show the code.
  - activity: Questions
    minutes: 15
    instructions:
      - Follow the link to any exercise. Press “Your work” and then “Download”, to keep all your answers.
      - Ask about anything from today, or about a server of your own.
    notes: Answers are kept only in each browser, so wait until everyone has the download. The other
      exercises are left for home.
