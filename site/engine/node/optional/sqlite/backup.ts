// Copying a database that is in use, some pages in each turn of the event loop.
import { services } from '../support.ts'
import { Connection } from './connection.ts'
import { connectionOf } from './database.ts'
import { asFunction, asInteger, asOptions, asPath, asString, invalidArgument } from './errors.ts'
import { call, ok, withCopy } from './library.ts'

const statuses = { busy: 5, locked: 6 }

/** Resolves with the number of pages. */
export function backup(
  database: unknown,
  destination: unknown,
  options?: unknown,
): Promise<number> {
  const from = connectionOf(database)
  const path = asPath(destination)
  const { rate = 100, source = 'main', target = 'main', progress = () => {} } = asOptions(options)
  const pagesAtOnce = asInteger(rate, 'options.rate')
  if (pagesAtOnce < 1) invalidArgument('options.rate', 'a positive integer')
  const sourceName = asString(source, 'options.source')
  const targetName = asString(target, 'options.target')
  const report = asFunction(progress, 'options.progress')

  async function copyInto(to: Connection): Promise<number> {
    const job = withCopy(sourceName, (sourceText) =>
      withCopy(targetName, (targetText) =>
        call('backup_init', to.at, targetText, from.at, sourceText),
      ),
    )
    if (!job) to.check(call('errcode', to.at))
    try {
      for (;;) {
        await new Promise<void>((resume) => services.loop.queue(resume))
        const status = call('backup_step', job, pagesAtOnce)
        const totalPages = call('backup_pagecount', job)
        if (![ok, statuses.busy, statuses.locked].includes(status)) return totalPages
        report({ totalPages, remainingPages: call('backup_remaining', job) })
      }
    } finally {
      // `backup_finish` returns the error of any step that failed.
      to.check(call('backup_finish', job))
    }
  }

  return new Promise((resolve) => {
    const to = new Connection(path, false)
    resolve(copyInto(to).finally(() => to.close()))
  })
}
