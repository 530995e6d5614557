import express from 'express'

express()
  .use(express.json())
  .get('/items', (_req, res) => res.json([]))
  .post('/items', (req, res) => res.status(201).json({ name: req.body?.name }))
  .get('/items/:id', (req, res) => res.json(req.params))
  .listen(Number(process.env.PORT), '127.0.0.1')
