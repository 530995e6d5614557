name: Test and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - name: Install the programs that need root
        run: |
          sudo apt-get update
          sudo apt-get install -y redis-server goaccess iproute2 libarchive-tools nginx pgbouncer postgresql
          # Some tests make a namespace, which Ubuntu denies to ordinary users by default.
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      # First, because this marks a wrong line in the pull request, and writes the report that
      # lets a page say "Verified".
      - run: npm run verify
      - run: npm test
      - name: Build for Pages
        if: github.event_name == 'push'
        run: npm run build
        env:
          COOKBOOK_SITE_URL: ${{ vars.COOKBOOK_SITE_URL || format('https://{0}.github.io', github.repository_owner) }}
          COOKBOOK_BASE: ${{ vars.COOKBOOK_BASE || github.event.repository.name }}
          COOKBOOK_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      - uses: actions/upload-pages-artifact@v5
        if: github.event_name == 'push'
        with:
          path: dist

  # In Debian, which is where the newer curl and Firefox come from, on the oldest host Node.
  sweep:
    runs-on: ubuntu-24.04
    container:
      image: node:20-bookworm
      # For the tests that make a namespace.
      options: --init --cap-add=SYS_ADMIN --cap-add=NET_ADMIN --security-opt=apparmor=unconfined
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - run: git config --global --add safe.directory "$PWD"
      - run: npm run sweep

  # With the bash 3.2, the curl and the BSD tools that come with macOS.
  macos:
    runs-on: macos-15
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - run: brew install redis postgresql@17
      - name: Check the pages and the exercises
        run: |
          mkdir "$RUNNER_TEMP/bin" && ln -s /bin/bash /usr/bin/curl "$RUNNER_TEMP/bin"
          PATH="$RUNNER_TEMP/bin:$(brew --prefix postgresql@17)/bin:$PATH"
          npm run doctor
          npm run verify
          npx playwright test --no-deps e2e/exercises.spec.ts
      - run: npm run build

  deploy:
    if: github.event_name == 'push'
    needs: [test, sweep]
    runs-on: ubuntu-24.04
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
