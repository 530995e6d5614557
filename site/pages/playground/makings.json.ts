import type { APIRoute } from 'astro'
import { makings } from '../../../scripts/playground/makings.ts'

export const GET: APIRoute = () => Response.json(makings())
