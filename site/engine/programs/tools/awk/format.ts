// printf's conversions of numbers. JavaScript's own round a tie up, where C rounds it to even.

/** `magnitude` times ten to the `places`, rounded to a whole number. */
function scaledDigits(magnitude: number, places: number): string {
  let whole = magnitude
  let denominator = 10n ** BigInt(Math.max(0, -places))
  for (; !Number.isInteger(whole); whole *= 2) denominator *= 2n
  const numerator = BigInt(whole) * 10n ** BigInt(Math.max(0, places))
  const quotient = numerator / denominator
  const excess = (numerator % denominator) * 2n + (quotient % 2n)
  return String(excess > denominator ? quotient + 1n : quotient)
}

function withPoint(digits: string, places: number): string {
  const padded = digits.padStart(places + 1, '0')
  return places > 0 ? `${padded.slice(0, -places)}.${padded.slice(-places)}` : padded
}

/** For `%e`, `%f` or `%g`, without the sign. */
function formatFloat(magnitude: number, letter: string, precision = 6): string {
  if (magnitude === Infinity) return 'inf'
  if (letter === 'f') return withPoint(scaledDigits(magnitude, precision), precision)
  const places = letter === 'g' ? Math.max(0, precision - 1) : precision
  const exponent = Number(magnitude.toExponential(places).split('e')[1])
  const digits = scaledDigits(magnitude, places - exponent)
  const plain = letter === 'g' && exponent >= -4 && exponent <= places
  const number = withPoint(digits, plain ? places - exponent : places)
  const trimmed = letter === 'g' && number.includes('.') ? number.replace(/\.?0*$/, '') : number
  return plain
    ? trimmed
    : `${trimmed}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`
}

const radixes: Record<string, number> = { o: 8, x: 16, X: 16 }

/** `value` is already a whole number in range, for a conversion that needs one. */
export function formatNumber(
  value: number,
  flags: string,
  width: number,
  precision: number | undefined,
  letter: string,
): string {
  const isFloat = /[efg]/i.test(letter)
  const magnitude = Math.abs(value)
  const positive = /[ouxX]/.test(letter)
    ? ''
    : flags.includes('+')
      ? '+'
      : flags.includes(' ')
        ? ' '
        : ''
  const sign = value < 0 || Object.is(value, -0) ? '-' : positive
  let digits = isFloat
    ? formatFloat(magnitude, letter.toLowerCase(), precision)
    : (magnitude || '').toString(radixes[letter]).padStart(precision ?? 1, '0')
  const fillsWithZeros = isFloat ? magnitude < Infinity : precision === undefined
  if (fillsWithZeros && flags.includes('0') && !flags.includes('-'))
    digits = digits.padStart(width - sign.length, '0')
  return sign + (/[A-Z]/.test(letter) ? digits.toUpperCase() : digits)
}
