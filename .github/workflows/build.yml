# This workflow has not run yet: the project has been built only where GitHub cannot be reached.
name: Test and package

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  UNLAB_ELECTRON: official

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm

      # As root, so that it may install system packages, and the .deb that it makes.
      - name: Every test
        if: runner.os == 'Linux'
        run: sudo --preserve-env=CI,UNLAB_ELECTRON env "PATH=$PATH" bash .ci/run
      - if: runner.os == 'Linux'
        run: sudo chown -R "$USER" .

      - if: runner.os != 'Linux'
        run: npm ci
      - name: The tests that need no Linux tools
        if: runner.os != 'Linux'
        run: npm run test:portable
      - name: The app
        if: runner.os != 'Linux'
        run: npm test -- e2e console.spec languages.spec

      - run: npm run package
        if: ${{ !cancelled() }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: installers-${{ matrix.os }}
          path: release/unlab-desktop-*
          if-no-files-found: error
