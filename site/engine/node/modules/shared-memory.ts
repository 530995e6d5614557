// A page without special headers has no SharedArrayBuffer. In its place each thread has a copy, and
// what `Atomics` does to one copy is done to the others a moment later. Plain writes are not.
import { launch, newId } from '../kernel.ts'
import type { Parcel, ThreadNews } from '../messages.ts'
import { refusal } from '../output.ts'

type Change = Extract<ThreadNews, { kind: 'atomic' }>
type Operations = Record<string, (view: ArrayBufferView, ...args: unknown[]) => unknown>

const changing = ['add', 'and', 'compareExchange', 'exchange', 'or', 'store', 'sub', 'xor']
const atomics = Atomics as unknown as Operations
const plain = Object.fromEntries(changing.map((op) => [op, atomics[op]])) as Operations
const ids = new WeakMap<object, string>()
const copies = new Map<string, ArrayBuffer>()

/** Passes a change on to this thread's parent and children. */
export const sharing = { onChange: (_change: Change): void => {} }

class SharedCopy extends ArrayBuffer {
  constructor(length: number) {
    super(length)
    ids.set(this, `${launch.id}.${newId()}`)
  }

  override get byteLength(): number {
    return super.byteLength
  }

  get growable(): boolean {
    return false
  }
}

export function isShared(value: unknown): boolean {
  return ids.has(value as object)
}

function imitateSharedMemory(): void {
  Object.defineProperty(SharedCopy, 'name', { value: 'SharedArrayBuffer' })
  Object.defineProperty(SharedCopy.prototype, Symbol.toStringTag, {
    value: 'SharedArrayBuffer',
  })
  Object.assign(globalThis, { SharedArrayBuffer: SharedCopy })
  Object.assign(Atomics, { wait: refusal('Atomics.wait'), waitAsync: refusal('Atomics.waitAsync') })
  for (const op of changing) {
    atomics[op] = (view, ...args) => {
      const result = plain[op]?.(view, ...args)
      const memory = ids.get(view.buffer)
      const place = { view: view.constructor.name, offset: view.byteOffset }
      if (memory) sharing.onChange({ kind: 'atomic', memory, op, args, ...place })
      return result
    }
  }
}

imitateSharedMemory()

export function applyChange({ memory, view, offset, op, args }: Change): void {
  const buffer = copies.get(memory)
  if (buffer) plain[op]?.(new (Reflect.get(globalThis, view))(buffer, offset), ...args)
}

/** Cloning forgets that a buffer is shared, so the parcel lists those that are. */
export function pack(value: unknown): Parcel {
  const shared = new Map<string, ArrayBuffer>()
  const seen = new Set([value])
  // A Set's iterator also visits what is added on the way.
  for (const item of seen) {
    if (typeof item !== 'object' || item === null) continue
    const id = ids.get(item)
    if (id) shared.set(id, item as ArrayBuffer)
    else if (ArrayBuffer.isView(item)) seen.add(item.buffer)
    else for (const inner of Object.values(item)) if (typeof inner === 'object') seen.add(inner)
  }
  for (const [id, buffer] of shared) copies.set(id, buffer)
  return { value, shared }
}

export function unpack({ value, shared }: Parcel): unknown {
  for (const [id, buffer] of shared) {
    Object.setPrototypeOf(buffer, SharedCopy.prototype)
    ids.set(buffer, id)
    copies.set(id, buffer)
  }
  return value
}
