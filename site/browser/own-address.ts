import { all } from './dom.ts'

/** The download commands name the address that the site was built for. It may be served at another. */
export function useOwnAddress(): void {
  for (const section of all('[data-built-for]')) {
    const { builtFor = '' } = section.dataset
    const texts = document.createTreeWalker(section, NodeFilter.SHOW_TEXT)
    while (texts.nextNode()) {
      const text = texts.currentNode as Text
      if (text.data.includes(builtFor)) text.data = text.data.replaceAll(builtFor, location.origin)
    }
  }
}
