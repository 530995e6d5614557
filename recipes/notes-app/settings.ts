import { z } from 'zod'

const whole = (min: number, max: number): z.ZodCoercedNumber =>
  z.coerce.number().int().min(min).max(max)

const isOrigin = (text: string): boolean => URL.parse(text)?.origin === text

// #region schema
const schema = z.object({
  HOST: z.union([z.ipv4(), z.ipv6()]).default('127.0.0.1'),
  PORT: whole(0, 65_535).default(3000),
  DATA_FOLDER: z.string().default('data'),
  FRONT_END: z
    .string()
    .refine(isOrigin, 'Give an origin, such as https://notes.example')
    .default('http://localhost:5173'),
  TRUSTED_PROXIES: whole(0, 10).default(0),
  DEADLINE_MS: whole(1, 3_600_000).default(5000),
  UPLOAD_MS: whole(1, 3_600_000).default(120_000),
  SHUTDOWN_DELAY_MS: whole(0, 3_600_000).default(0),
})
// #endregion

export type Settings = z.infer<typeof schema>

/** Ends the process, with a line for each wrong setting, if there is one. */
export function settingsOrExit(env: NodeJS.ProcessEnv): Settings {
  // Empty means unset. Passed on, an empty HOST would mean every interface.
  const given = Object.entries(env).filter(([, value]) => value !== '')
  const { data, error } = schema.safeParse(Object.fromEntries(given))
  if (data) return data
  for (const { path, message } of error.issues) {
    console.error(`${path}: ${message}`)
  }
  process.exit(1)
}
