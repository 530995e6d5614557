// What AsyncLocalStorage rests on. V8 carries a value across `await` for Node, and for nobody else,
// so here each `await` is rewritten (see loader/rewrite-awaits.ts) and `then` is wrapped.

export const context: { frame: unknown } = { frame: undefined }

const { then } = Promise.prototype

/** A function that runs in the context that is current now. */
export function inContext<Args extends unknown[], Result>(
  work: (...args: Args) => Result,
): (...args: Args) => Result {
  const { frame } = context
  return (...args) => {
    context.frame = frame
    return work(...args)
  }
}

function restorer(): () => void {
  return inContext(() => {})
}

/**
 * Restores the context after an `await`. This promise reaction is added just before the `await`'s
 * own, so it runs just before the code resumes.
 */
function awaited(value: unknown): Promise<unknown> {
  const promise = Promise.resolve(value)
  const restore = restorer()
  then.call(promise, restore, restore)
  return promise
}

function iterated(source: AsyncIterable<unknown>): unknown {
  if (typeof source?.[Symbol.asyncIterator] !== 'function') return source
  const iterator = source[Symbol.asyncIterator]()
  const steps = {
    next: () => awaited(iterator.next()),
    return: iterator.return && (() => awaited(iterator.return?.())),
  }
  return { [Symbol.asyncIterator]: () => steps }
}

/** What rewritten code calls. */
export const contextHooks = { awaited, iterated, restorer }

export function wrapThen(): void {
  const bound = (reaction: unknown): unknown =>
    typeof reaction === 'function' ? inContext(reaction as () => unknown) : reaction
  Object.assign(Promise.prototype, {
    // biome-ignore lint/suspicious/noThenProperty: this is the `then` of all promises.
    then(this: Promise<unknown>, onValue: unknown, onError: unknown): unknown {
      return Reflect.apply(then, this, [bound(onValue), bound(onError)])
    },
  })
}
