/** 75 gives `1:15`, for minutes and for seconds alike. */
export function clock(count: number): string {
  return `${Math.floor(count / 60)}:${String(count % 60).padStart(2, '0')}`
}
