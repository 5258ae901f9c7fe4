# Checked with actionlint. It has not yet run on GitHub.
name: Test and build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2022]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      # With CI set, the tests insist on ../shared, which is not in the repository.
      - run: env -u CI python scripts/test.py
        shell: bash

  installer:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
      - run: python scripts/windows.py
      - uses: actions/upload-artifact@v4
        with:
          name: installer
          path: dist/gaugemark-*-setup.exe
          if-no-files-found: error
          compression-level: 0

  install-on-windows:
    needs: installer
    runs-on: windows-2022
    timeout-minutes: 30
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: installer
      - name: Install silently, then run the demo and the validation
        shell: pwsh
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          $setup = Start-Process (Get-Item gaugemark-*-setup.exe) /S -Wait -PassThru
          if ($setup.ExitCode) { exit $setup.ExitCode }
          $gaugemark = "$env:LOCALAPPDATA\Programs\gaugemark\bin\gaugemark.exe"
          & $gaugemark demo "校准 记录"
          & $gaugemark validate --out "校准 记录\validation.pdf"
