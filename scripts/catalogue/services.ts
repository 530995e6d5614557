/** The servers that a recipe may need beside its own, and the variable that gives each one's address. */
export const services = {
  redis: { title: 'Redis', variable: 'REDIS_URL', program: 'redis-server', client: 'redis' },
  postgres: { title: 'PostgreSQL', variable: 'DATABASE_URL', program: 'postgres', client: 'pg' },
} as const

export type ServiceName = keyof typeof services

export function serviceAdvice(names: ServiceName[]): string[] {
  return names.map(
    (name) =>
      `It also needs a ${services[name].title} server, with its address in the environment variable \`${services[name].variable}\`.`,
  )
}
