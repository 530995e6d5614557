import { fileURLToPath } from 'node:url'
import { satteri } from '@astrojs/markdown-satteri'
import mdx from '@astrojs/mdx'
import starlight from '@astrojs/starlight'
import { defineConfig } from 'astro/config'
import { packageRoot, recipesFolder } from './scripts/support/paths.ts'
import { tracksFolder } from './scripts/workshop/tracks.ts'
import { repository } from './site/addresses/repository.ts'
import { browserEngine } from './site/engine/build/integration.ts'
import { checkLinks } from './site/plugins/check-links.ts'
import { foldFurther, recipeMarkup } from './site/plugins/recipe-markup.ts'
import { sidebar } from './site/plugins/sidebar.ts'
import { searchBuiltText } from './site/search/built-text.ts'

// Bundled page code cannot find these folders from its own location.
process.env.COOKBOOK_PACKAGE_ROOT = packageRoot
process.env.COOKBOOK_RECIPES = recipesFolder()
process.env.COOKBOOK_TRACKS = tracksFolder()

const base = `/${process.env.COOKBOOK_BASE ?? ''}/`.replace(/\/+/g, '/')
const source = repository()

export default defineConfig({
  site: process.env.COOKBOOK_SITE_URL || 'http://localhost:4321',
  base,
  srcDir: './site',
  publicDir: './site/public',
  cacheDir: './.cache/astro',
  trailingSlash: 'always',
  prefetch: false,
  devToolbar: { enabled: false },
  server: { host: '127.0.0.1' },
  vite: {
    cacheDir: './.cache/vite',
    // The editor is one large chunk on purpose, and loads only on demand.
    build: { chunkSizeWarningLimit: 700 },
    resolve: { alias: { '@site': fileURLToPath(new URL('./site', import.meta.url)) } },
  },
  markdown: {
    processor: satteri({ mdastPlugins: [recipeMarkup(base), foldFurther] }),
    // Every fence becomes a component, which calls Shiki through site/colouring/highlight.ts.
    syntaxHighlight: false,
  },
  integrations: [
    starlight({
      title: 'Node HTTP Cookbook',
      description: 'HTTP-server recipes in TypeScript, with every line of output checked.',
      logo: { src: './site/public/favicon.svg' },
      customCss: ['./site/styles/index.css'],
      social: source ? [{ icon: 'seti:git', label: 'Source code', href: source.url }] : [],
      // Code is shown with Shiki alone, and no script.
      expressiveCode: false,
      // Pagefind wants every word of a query, so a pasted error finds nothing. See site/search/.
      pagefind: false,
      disable404Route: true,
      routeMiddleware: ['./site/plugins/contents.ts', './site/plugins/current-page.ts'],
      markdown: { processedDirs: [recipesFolder()] },
      components: {
        Footer: './site/components/Footer.astro',
        Head: './site/components/Head.astro',
        PageTitle: './site/components/PageTitle.astro',
        Search: './site/components/Search.astro',
        MarkdownContent: './site/components/PageBody.astro',
      },
      sidebar: sidebar(),
    }),
    mdx({ optimize: true }),
    browserEngine(),
    searchBuiltText(),
    checkLinks(base),
  ],
})
