name: push

on: [push, pull_request]

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: Swatinem/rust-cache@v2
      - run: .ci/run
      - name: Summary
        if: ${{ !cancelled() }}
        run: cargo run -- check --format markdown >> "$GITHUB_STEP_SUMMARY"

  minimum-rust:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - name: Install the version that Cargo.toml declares
        run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$version" --profile minimal
          rustup override set "$version"
      - uses: Swatinem/rust-cache@v2
      - run: cargo check --workspace --all-targets --locked

  other-systems:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: Swatinem/rust-cache@v2
      - name: Test the libraries
        run: cargo test --workspace --exclude railcheck --locked
      - name: Test the command
        # These tests start implementations that are scripts for a POSIX shell.
        if: runner.os != 'Windows'
        run: cargo test --package railcheck --locked
      - name: Run every command
        run: cargo build --locked && .ci/every-command "$PWD/target/debug/railcheck"
