import { messageOf } from '../../../scripts/core/text/errors.ts'
import { button, element } from '../dom.ts'

/** A button that opens a field for a file's name. What `act` throws is shown, and the name stays. */
export function nameForm(
  labels: { open: string; submit: string; initial?: string },
  act: (name: string) => Promise<unknown>,
): HTMLElement[] {
  const input = element('input')
  Object.assign(input, { ariaLabel: 'File name', placeholder: 'notes.ts', required: true })
  Object.assign(input, { spellcheck: false, autocapitalize: 'off' })
  const failure = element('p', 'notice bad')
  failure.role = 'alert'
  const submit = element('button', 'primary', labels.submit)
  const cancel = button('Cancel', () => show(false))
  const form = element('form', 'name-form live-only', input, submit, cancel, failure)
  const opener = button(labels.open, () => show(true), 'live-only')
  form.hidden = true

  function show(isShown: boolean): void {
    form.hidden = !isShown
    opener.hidden = isShown
    input.value = labels.initial ?? ''
    failure.textContent = ''
    ;(isShown ? input : opener).focus()
  }

  form.addEventListener('keydown', ({ key }) => key === 'Escape' && show(false))
  form.addEventListener('submit', async (event) => {
    event.preventDefault()
    try {
      await act(input.value.trim())
      show(false)
    } catch (error) {
      failure.textContent = messageOf(error)
    }
  })
  return [opener, form]
}
