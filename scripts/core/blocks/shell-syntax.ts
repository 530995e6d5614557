// Just enough of bash's syntax to tell where a command ends.
const quoted = /\\[\s\S]|\$'(?:\\[\s\S]|[^'\\])*'|'[^']*'|"(?:\\[\s\S]|[^"\\])*"|(?<=^|\s)#.*/g

/** The command with each quoted word and escape blanked out, and without comments. */
function skeleton(command: string): string {
  return command.replace(quoted, (part) => (part[0] === '#' ? '' : part === '\\\n' ? ' ' : '_'))
}

export function isComplete(command: string): boolean {
  return !/['"]|\\$/.test(skeleton(command))
}

export function runsInBackground(command: string): boolean {
  return /\s&\s*$/.test(skeleton(command))
}

/** curl draws its meter whenever its output goes somewhere other than the terminal. */
export function showsProgressMeter(command: string): boolean {
  const calls = skeleton(command).matchAll(/(\$\()?\bcurl\s((?:[^|;&)]|(?<=>)&)*)(\|(?!\|))?/g)
  return [...calls].some(([, captured, args = '', piped]) => {
    const saved = /(^|\s)(-[a-zA-Z]*[oO]|--output)(\s|$)|(?<!2)>/.test(args)
    const silent = /(^|\s)(-[a-zA-Z]*s[a-zA-Z]*|--silent|--no-progress-meter)(\s|$)/.test(args)
    return Boolean(captured || piped || saved) && !silent
  })
}

/** At a prompt, bash 3.2 takes `!` for a reference to the history, in `$!;` and `"$!"` too. */
export function recallsHistory(command: string): boolean {
  const unprotected = command.replace(quoted, (part) =>
    part[0] === '"' ? part.replace(/\\[\s\S]/g, '_') : '_',
  )
  return /(?<!\[|\$\{)![^\s=]/.test(unprotected)
}
