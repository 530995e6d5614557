import type { Request, Response } from 'express'
import type { Listener } from './piece.ts'

type Middleware = (req: Request, res: Response, next: (error?: unknown) => void) => unknown

/** Runs middleware that was written for Express, without the cost of Express. */
export function behind(
  middleware: Middleware,
  next: (req: Request, res: Response) => unknown,
): Listener {
  return (plainReq, plainRes) => {
    const [req, res] = [plainReq as Request, plainRes as Response]
    middleware(req, res, (error) => (error ? res.writeHead(500).end() : next(req, res)))
  }
}
