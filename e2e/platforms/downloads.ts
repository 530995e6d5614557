// Other people's programs, each fetched once into .cache/ and kept off the machine's PATH.
import { execFileSync } from 'node:child_process'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { basename, join } from 'node:path'
import { testedNode } from '../../scripts/catalogue/node-versions.ts'
import { shellQuote } from '../../scripts/core/text/words.ts'
import { nodeBinary } from '../../scripts/launch/pinned-node.js'
import { packageRoot } from '../../scripts/support/paths.ts'

const cache = join(packageRoot, '.cache/platforms')

/** Workers may race. Each fills a folder of its own, and the first to finish gives it its name. */
function cached(name, fill) {
  const folder = join(cache, name.replace(/[^\w.-]/g, '-'))
  if (existsSync(folder)) return folder
  mkdirSync(cache, { recursive: true })
  const draft = mkdtempSync(`${folder}.`)
  try {
    fill(draft, folder)
    renameSync(draft, folder)
  } catch (error) {
    rmSync(draft, { recursive: true, force: true })
    if (!existsSync(folder)) throw error
  }
  return folder
}

/** The node_modules folder that holds this package, given as `name@version`. */
export function fromNpm(wanted) {
  const folder = cached(wanted, (cwd) => {
    writeFileSync(join(cwd, 'package.json'), '{}')
    execFileSync('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', wanted], { cwd })
  })
  return join(folder, 'node_modules')
}

export const nodeOfLine = (line) => nodeOfRelease(testedNode[line])

export function nodeOfRelease(release) {
  const [name] = nodeBinary.split('/')
  return join(fromNpm(`${name}@${release}`), nodeBinary)
}

const aptSources = '/etc/apt/sources.list.d/debian.sources'
export const isDebian = existsSync(aptSources)

/** A folder for PATH, with the curl of another suite of Debian, run by that suite's own loader. */
export function debianCurl(suite) {
  const folder = cached(`curl-${suite}`, (draft, final) => {
    for (const part of ['lists/partial', 'archives/partial', 'sources', 'bin']) {
      mkdirSync(join(draft, part), { recursive: true })
    }
    const [first] = readFileSync(aptSources, 'utf8').split(/\n\n/)
    writeFileSync(
      join(draft, 'sources/suite.sources'),
      first.replace(/^Suites:.*/m, `Suites: ${suite}`),
    )
    writeFileSync(join(draft, 'nothing'), '')
    const options = Object.entries({
      'Dir::Etc::SourceList': 'nothing',
      'Dir::Etc::SourceParts': 'sources',
      'Dir::State::Lists': 'lists',
      'Dir::State::Status': 'nothing',
      'Dir::Cache': '.',
    }).map(([name, path]) => `--option=${name}=${join(draft, path)}`)
    const apt = (...args) =>
      execFileSync('apt-get', ['-qq', ...options, ...args], { stdio: 'pipe' })
    apt('update')
    apt('install', '--download-only', '--no-install-recommends', 'curl')
    for (const file of readdirSync(join(draft, 'archives')).filter((name) =>
      name.endsWith('.deb'),
    )) {
      execFileSync('dpkg-deb', ['--extract', join(draft, 'archives', file), join(draft, 'root')])
    }

    const libraries = join(
      'root/usr/lib',
      readdirSync(join(draft, 'root/usr/lib')).find((name) => name.endsWith('-linux-gnu')),
    )
    const loader = readdirSync(join(draft, libraries)).find((name) => name.startsWith('ld-linux'))
    const [run, path, curl] = [
      join(libraries, basename(loader)),
      libraries,
      'root/usr/bin/curl',
    ].map((part) => shellQuote(join(final, part)))
    const script = `#!/bin/sh\nexec ${run} --library-path ${path} ${curl} "$@"\n`
    writeFileSync(join(draft, 'bin/curl'), script, { mode: 0o755 })
  })
  return join(folder, 'bin')
}
