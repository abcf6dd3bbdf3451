name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    strategy:
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - run: cargo build --release --locked
      - name: Try the binary
        run: |
          test "$(target/release/railcheck --version)" = "railcheck ${GITHUB_REF_NAME#v}"
          target/release/railcheck check
      - name: Pack it
        run: |
          name=railcheck-$GITHUB_REF_NAME-$(rustc --print host-tuple)
          binary=railcheck
          [ "$RUNNER_OS" != Windows ] || binary=railcheck.exe
          mkdir "$name"
          cp "target/release/$binary" README.md LICENSE-* "$name"
          tar -czf "$name.tar.gz" "$name"
      - uses: actions/upload-artifact@v7
        with:
          name: binary-${{ matrix.system }}
          path: railcheck-*.tar.gz
          if-no-files-found: error

  publish:
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: binary-*
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum railcheck-*.tar.gz > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes railcheck-*.tar.gz SHA256SUMS
