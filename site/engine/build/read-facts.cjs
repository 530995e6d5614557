// Prints what the engine has to know about the pinned Node. It is run with --expose-internals.
const { builtinModules } = require('node:module')
const { runInNewContext } = require('node:vm')
const { internalBinding } = require('internal/test/binding')

const { bindings, refused } = JSON.parse(process.argv[2])
const holdsState = /^(natives|builtin|config$|privateSymbols|execution_async|Providers)/

function shapeOf(name) {
  const binding = internalBinding(name)
  const shape = { values: {}, arrays: {}, functions: [] }
  for (const key of Object.getOwnPropertyNames(binding)) {
    const value = binding[key]
    if (typeof value === 'function') shape.functions.push(key)
    else if (ArrayBuffer.isView(value)) shape.arrays[key] = [value.constructor.name, value.length]
    else if (holdsState.test(key)) shape.values[key] = Array.isArray(value) ? [] : {}
    else shape.values[key] = value
  }
  if (name === 'crypto') {
    for (const key of ['Hashes', 'Ciphers', 'Macs']) shape.values[key] = binding[`get${key}`]()
  }
  return shape
}

const options = internalBinding('options').getCLIOptionsValues()
// The build passes these flags to read the facts. The engine must get Node's defaults.
Object.assign(options, { '--expose-internals': false, '--warnings': true, '--no-warnings': false })

const facts = {
  version: process.version,
  versions: process.versions,
  language: Object.getOwnPropertyNames(runInNewContext('globalThis')).filter(
    (name) => name !== 'console',
  ),
  builtins: builtinModules.filter((id) => !id.startsWith('internal/')),
  refused: Object.fromEntries(refused.map((id) => [id, Object.keys(require(`node:${id}`))])),
  options,
  errors: [...internalBinding('uv').getErrorMap()],
  bindings: Object.fromEntries(bindings.map((name) => [name, shapeOf(name)])),
}
/** Some constants are not enumerable, and JSON has no infinity but reads too large a number as one. */
function plain(_key, value) {
  if (value === Infinity) return '∞'
  if (Object(value) !== value || Array.isArray(value)) return value
  return Object.fromEntries(Object.getOwnPropertyNames(value).map((key) => [key, value[key]]))
}

const text = JSON.stringify(facts, plain)
process.stdout.write(text.replaceAll('"∞"', '1e999'))
