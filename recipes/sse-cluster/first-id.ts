// Subscribes to the second instance, prints the first id it gets, and leaves.
const port = process.env.SECOND_PORT ?? 3001
const { body } = await fetch(`http://localhost:${port}/events`)

let text = ''
for await (const chunk of body ?? []) {
  text += Buffer.from(chunk).toString()
  if (text.includes('\n\n')) break // An empty line ends an event.
}
console.log(text.match(/^id: (.*)/)?.[1])
