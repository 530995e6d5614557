export interface WasmFile {
  /** Under `node_modules`. It is the WebAssembly itself, or a script that holds it as Base64. */
  path: string
  /** Code that matches this gets the file before it starts, since it may need it without waiting. */
  trigger: RegExp
}

/** The WebAssembly that the bindings in this folder use, by asset name. Each name ends in `.wasm`. */
export const wasmFiles: Record<string, WasmFile> = {
  'brotli.wasm': {
    path: 'brotli-wasm/pkg.web/brotli_wasm_bg.wasm',
    trigger: /\bbrotli\w+Sync|['"`]brotli/,
  },
  'zstd.wasm': {
    path: '@oneidentity/zstd-js/wasm/index.js',
    // Zstandard's constructors check their parameters at once, so those need the file up front too.
    trigger: /\bzstd\w+Sync|['"`]zstd[CD'"`]|\bZSTD_c_/,
  },
  'sqlite.wasm': {
    path: '@sqlite.org/sqlite-wasm/dist/sqlite3.wasm',
    trigger: /['"`]node:sqlite['"`]/,
  },
}
