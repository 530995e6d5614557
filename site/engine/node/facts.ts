/** What the build reads from the pinned Node, so that none of it is written down twice. */
export interface Facts {
  version: string
  versions: Record<string, string>
  /** The globals that belong to the language. */
  language: string[]
  /** The modules that a program can import. */
  builtins: string[]
  /** The modules that are not shipped, with the names that they export. */
  refused: Record<string, string[]>
  options: Record<string, unknown>
  /** For each error number, its name and its message. */
  errors: [number, [string, string]][]
  bindings: Record<string, BindingShape>
}

interface BindingShape {
  /** Constants, as JSON. */
  values: Record<string, unknown>
  /** The typed arrays that C++ and JavaScript share: the class and the length. */
  arrays: Record<string, [string, number]>
  functions: string[]
}
