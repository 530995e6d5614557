// The type check of a terminal. Importing this loads TypeScript, which takes a while.
import ts from 'typescript'
import type { Files } from '../catalogue/files.ts'
import { Checker, compilerOptions, type TypeMistake } from '../core/typecheck/checker.ts'
import { packageRoot } from '../support/paths.ts'

const checker = new Checker({
  root: packageRoot.replaceAll('\\', '/'),
  libFile: ts.getDefaultLibFilePath(compilerOptions),
  readFile: ts.sys.readFile,
  fileExists: ts.sys.fileExists,
  realpath: ts.sys.realpath,
})

export function typeMistakes(files: Files): TypeMistake[] {
  const modules = [...files].filter(([path]) => path.endsWith('.ts'))
  checker.use(modules.map(([path, content]) => [path, String(content)]))
  return modules.flatMap(([path]) => checker.mistakesIn(path))
}
