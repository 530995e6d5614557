// Posts a form that stops in the middle of its file: node send-half.ts /files
const half = [
  '--b',
  'Content-Disposition: form-data; name="file"; filename="a.txt"',
  '',
  'The first half',
]
const origin = `http://localhost:${process.env.PORT ?? 3000}`
const response = await fetch(origin + (process.argv[2] ?? '/'), {
  method: 'POST',
  headers: { 'Content-Type': 'multipart/form-data; boundary=b' },
  body: half.join('\r\n'),
})
console.log(response.status, (await response.text()).trim())
