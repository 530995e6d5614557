// `node call.ts HOST` calls the server over HTTPS, under that name.
try {
  const url = `https://${process.argv[2]}:${process.env.PORT ?? 3000}/`
  const answer = await fetch(url)
  console.log(answer.status)
} catch (error) {
  const { cause } = error as { cause?: NodeJS.ErrnoException }
  console.log(cause?.code ?? error)
}
