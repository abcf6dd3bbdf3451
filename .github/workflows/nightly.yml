name: nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  shards:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
      - uses: Swatinem/rust-cache@v2
      - name: Search
        env:
          SHARD: ${{ matrix.shard }}
        # An unexpected verdict is for the summary to report. Any other failure is this job's.
        run: >
          cargo run --release -- check --seed "$GITHUB_RUN_ID" --time 30m --shard "$SHARD/4" --format json
          > "shard-$SHARD.json" || [ $? -eq 1 ]
      - uses: actions/upload-artifact@v7
        with:
          name: shard-${{ matrix.shard }}
          path: shard-${{ matrix.shard }}.json

  summary:
    needs: shards
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: Swatinem/rust-cache@v2
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          merge-multiple: true
      - name: Merge the shards that have arrived
        run: |
          if ! compgen -G 'shard-*.json' > /dev/null; then
            echo "Every shard is missing." >> "$GITHUB_STEP_SUMMARY"
            exit 1
          fi
          cargo run --release -- merge shard-*.json --allow-missing --format markdown >> "$GITHUB_STEP_SUMMARY"

  targets:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    outputs:
      names: ${{ steps.list.outputs.names }}
    steps:
      - uses: actions/checkout@v7
      - id: list
        run: echo "names=$(basename -s .rs fuzz/fuzz_targets/*.rs | jq -Rnc '[inputs]')" >> "$GITHUB_OUTPUT"

  fuzz:
    needs: targets
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        target: ${{ fromJSON(needs.targets.outputs.names) }}
    steps:
      - uses: actions/checkout@v7
      - uses: Swatinem/rust-cache@v2
      - uses: actions/cache/restore@v6
        id: corpus
        with:
          path: fuzz/corpus/${{ matrix.target }}
          key: corpus-${{ matrix.target }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: corpus-${{ matrix.target }}-
      - run: command -v cargo-fuzz || cargo install cargo-fuzz --locked
      - name: Fuzz
        shell: bash
        env:
          TARGET: ${{ matrix.target }}
        run: fuzz/campaign 1800 "$TARGET" | tee -a "$GITHUB_STEP_SUMMARY"
      - name: Save the corpus, also after a fault
        uses: actions/cache/save@v6
        if: ${{ !cancelled() }}
        with:
          path: fuzz/corpus/${{ matrix.target }}
          key: ${{ steps.corpus.outputs.cache-primary-key }}
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: crash-${{ matrix.target }}
          path: fuzz/artifacts/${{ matrix.target }}
