# A tag such as v1.2.0 builds the installers of three systems and the npm package, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Linux at hand, because the addon needs a C library as new as the builder's.
          - { os: ubuntu-22.04, targets: deb AppImage, command: release/linux-unpacked/residua-workbench }
          - { os: windows-2022, targets: nsis, command: release/win-unpacked/Residua.exe }
          - { os: macos-15, targets: dmg, command: release/mac-arm64/Residua.app/Contents/MacOS/Residua }
          - { os: macos-15-intel, targets: dmg, command: release/mac/Residua.app/Contents/MacOS/Residua }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm run dist -- ${{ matrix.targets }}
      - name: Test the addon against its TypeScript twin
        run: npx vitest run core/kernels
      - name: Solve on the packaged addon
        env:
          ELECTRON_RUN_AS_NODE: 1
        run: |
          cli=$(find release -path '*/app/dist/cli.cjs')
          ${{ matrix.command }} "$cli" solve examples/lshape.dat --backend native
      - if: runner.os == 'Linux'
        run: npm pack --pack-destination release
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: release/residua[-_]*
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes residua*
        env:
          GH_TOKEN: ${{ github.token }}
