name: Release

on:
  push:
    tags: ["v*"]
  # A rehearsal, which builds everything and drafts nothing.
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  r-source:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: The tag is the version, and the publisher has filled in Cargo.toml
        if: github.ref_type == 'tag'
        run: grep -qxF "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml && ! grep example.org Cargo.toml
      - run: scripts/install-debian r-base-core make r-cran-{ape,knitr,markdown}
      - run: scripts/package-r dist
      - uses: actions/upload-artifact@v4
        with: { name: r-source, path: dist }

  r-binaries:
    needs: r-source
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-gnu }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/download-artifact@v4
        with: { name: r-source }
      - uses: r-lib/actions/setup-r@v2
      - run: rustup target add ${{ matrix.target }}
      - run: Rscript -e 'install.packages("ape")' && R CMD INSTALL --build phylonull_*.tar.gz
      - uses: actions/upload-artifact@v4
        with:
          name: r-${{ matrix.os }}
          path: |
            phylonull_*.tgz
            phylonull_*.zip

  programs:
    needs: r-source
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: python -m pip install maturin ziglang
      # Zig links a wheel that also runs on a cluster's older Linux.
      - run: scripts/package dist ${{ runner.os == 'Linux' && '--zig --compatibility manylinux2014' || '' }}
      - run: python -m pip install dist/*.whl && phylonull mpd examples/tree.nwk examples/community.tsv
      - uses: actions/upload-artifact@v4
        with:
          name: programs-${{ matrix.os }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: [r-binaries, programs]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { merge-multiple: true }
      - run: gh release create "$GITHUB_REF_NAME" --draft --notes "See CHANGELOG.md." ./*
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
