import { type Listener, passOn } from './listener.ts'

// #region trace
export function trace<Rest extends unknown[] = []>(
  next: Listener<Rest>,
  { name }: { name: string },
): Listener<Rest> {
  return async (req, res, ...rest) => {
    console.log(`${name}: before`)
    try {
      return await passOn(next, req, res, rest)
    } finally {
      console.log(`${name}: after`)
    }
  }
}
// #endregion
