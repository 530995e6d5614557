- why: A function that returns nothing returns undefined.
  mutants:
    - "return undefined → { undefined }, in: return undefined"
- why: A request always has a URL, and only the part before its first ? is used.
  mutants:
    - "'/' → 'mutant', in: const { url = '/' } = req"
    - "'' → 'mutant', in: const [path = ''] = url.split('?', 1)"
    - "1 → 2, in: const [path = ''] = url.split('?', 1)"
- why: Whatever stands in for a missing language or a broken name is not in help, so it finds no file.
  mutants:
    - "?? → ||, in: const lang = new URLSearchParams(url.slice(path.length)).get('lang') ?? 'en'"
    - "new URLSearchParams(url.slice(path.length)).get('lang') ?? ' → new URLSearchParams(url.slice(path.length)).get('lang'), in: const lang = new URLSearchParams(url.slice(path.length)).get('lang') ?? 'en'"
    - "'en' → 'mutant', in: const lang = new URLSearchParams(url.slice(path.length)).get('lang') ?? 'en'"
    - "if (name === undefined) return refuse(res, 404, 'No such page') → ;, in: if (name === undefined) return refuse(res, 404, 'No such page')"
