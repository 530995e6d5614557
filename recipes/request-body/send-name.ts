// A client that sends an object as JSON.
const answer = await fetch(`http://localhost:${process.env.PORT ?? 3000}`, {
  method: 'POST',
  headers: { 'Content-Type': 'application/json' },
  body: JSON.stringify({ name: 'Ann' }),
})
process.stdout.write(await answer.text())
