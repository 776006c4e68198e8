name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      # Each new clippy finds something new.
      - run: rustup default 1.95 && rustup component add clippy rustfmt
      - run: .ci/run

  laptops:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: macos-latest, parts: rust browser python r, tools: brew install qpdf }
          # The browser is driven through Unix's pipes.
          - os: windows-latest
            parts: rust python r
            tools: rustup target add x86_64-pc-windows-gnu
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: r-lib/actions/setup-r@v2
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          working-directory: r
          extra-packages: any::codetools
      - run: ${{ matrix.tools }}
      - run: scripts/test ${{ matrix.parts }}

  oldest-rust:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup default "$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)"
      - run: scripts/test rust python r
