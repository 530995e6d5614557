// What expanding a word yields, and what it needs to know about where the word stands.
import type { Bytes } from '../../system/bytes.ts'

export interface Piece {
  text: Bytes
  /**
   * - `typed`: unquoted in the source, so it can be a pattern
   * - `expanded`: from an unquoted expansion, so it is also split
   * - `quoted`: stands for itself, and makes a field even if it is empty
   * - `between`: parts the items of `$@`. Its text joins them where there are no fields.
   * - `none`: an empty `"$@"`, which makes no field despite its quotes
   */
  kind: 'typed' | 'expanded' | 'quoted' | 'between' | 'none'
}

export interface Context {
  /** Inside double quotes, or a here-document. */
  quoted?: boolean
  document?: boolean
  /** `$@` or `${a[@]}` is in the same quotes or document. */
  besideList?: boolean
  /** The result will be cut into fields. */
  fields?: boolean
  /** A tilde also counts after a colon. */
  assignment?: boolean
}
