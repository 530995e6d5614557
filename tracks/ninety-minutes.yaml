title: A first server in 90 minutes
description: From one listener to bodies, routes, middleware and errors, with four exercises.
goals:
  - Start a server, and read an HTTP exchange with `curl -i`
  - Read a request's query and body
  - Route requests by method and path
  - Wrap handlers in middleware, and tell when a response is over
  - Keep one error from ending the server
steps:
  - activity: Set-up
    minutes: 3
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
    notes:
      Before you run the request for `//`, ask what that client gets, and what the next one gets.
      One throw ending the server for everyone is the fact that the rest of the course builds on.
  - exercise: hello-server
    minutes: 12
    notes: Those who parse with `new URL` lose their server to `//`. Use it to show how to read a crash.
  - recipe: request-body
    sections:
      - The short version
      - The body may be empty, or not JSON
      - A character can be split between chunks
      - A body can be read only once
      - Read every body with one function
    minutes: 7
    notes: Ask who has met an undefined `req.body`. Have the room guess what the second read finds.
  - exercise: request-body
    minutes: 12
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
    minutes: 7
    notes: Take paths from the room and type them at the prompt. Ask for 404 or 405 before you run the PUT.
  - exercise: routing
    minutes: 12
    notes:
      Those who decode the title a second time pass the examples and fail on the page `100%`. Let
      them find it.
  - recipe: middleware
    sections:
      - The short version
      - Two mistakes that look right
      - Return when you refuse
      - Wait for the response to close
      - Some paths must skip the check
    minutes: 7
    notes:
      Have the room predict the log lines. Spend the time on the two mistakes, because the exercise
      turns on the second.
  - exercise: middleware
    minutes: 12
    notes:
      The usual answer unlocks in `finally`, when `next` returns and the response is still open.
      Ask when a request is really over.
  - recipe: errors
    sections:
      - The short version
      - Not every error is the server's fault
      - Answer errors as JSON
      - A careless catch makes things worse
      - A bug is logged, not leaked
    minutes: 7
    notes: Recall the request for `//`. This is its cure. The page's exercise is left for home.
  - activity: Take it with you
    minutes: 4
    instructions:
      - Follow the link to any exercise. Press “Your work” and then “Download”, to keep all your answers.
      - To use a recipe at work, copy the command under “Use it in your project” on its page.
    notes:
      Answers are kept only in each browser, so wait until everyone has the download. Show a page's
      "Use it in your project", and the index of errors.
