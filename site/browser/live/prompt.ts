import { isComplete } from '../../../scripts/core/blocks/shell-syntax.ts'
import { button, element } from '../dom.ts'

export interface Prompt {
  node: HTMLElement
  show(command: string): void
  /** Shows it, and takes the focus. */
  offer(command: string): void
}

/** A command line with a shell's history keys. `history` starts as the block's own commands. */
export function createPrompt(history: string[], onCommand: (command: string) => void): Prompt {
  const input = element('textarea')
  Object.assign(input, { ariaLabel: 'Command', spellcheck: false, autocapitalize: 'off', rows: 1 })
  input.placeholder = 'Type a command, or ↑'
  let place = history.length
  let draft = ''

  function show(text: string): void {
    input.value = text
    // Share follows what is at a prompt, however it got there.
    if (text) input.dispatchEvent(new Event('input', { bubbles: true }))
    fit()
  }

  function fit(): void {
    input.style.height = 'auto'
    if (input.scrollHeight > 0) input.style.height = `${input.scrollHeight}px`
  }

  function send(): void {
    // As copied from a page, with the sign that stands for the prompt.
    const typed = input.value.trim()
    const command = typed.startsWith('$ ') ? typed.replace(/^\$ +/gm, '') : typed
    if (!command) return
    if (command !== history.at(-1)) history.push(command)
    place = history.length
    show('')
    onCommand(command)
  }

  function recall(step: number): void {
    if (place === history.length) draft = input.value
    place = Math.min(Math.max(place + step, 0), history.length)
    show(history[place] ?? draft)
  }

  input.addEventListener('input', fit)
  input.addEventListener('keydown', (event) => {
    const { key, shiftKey, isComposing } = event
    const { value, selectionStart } = input
    if (isComposing || shiftKey) return
    if (key === 'Enter' && isComplete(value)) send()
    else if (key === 'ArrowUp' && !value.slice(0, selectionStart).includes('\n')) recall(-1)
    else if (key === 'ArrowDown' && !value.slice(selectionStart).includes('\n')) recall(1)
    else return
    event.preventDefault()
  })

  return {
    node: element('div', 'command prompt live-only', input, button('Send', send)),
    show,
    offer(command) {
      show(command)
      input.focus()
    },
  }
}
