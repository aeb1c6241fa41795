name: Systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run

  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2022, macos-15]
        python: ["3.11", "3.12", "3.13", "3.14"]
        exclude:
          - { os: ubuntu-24.04, python: "3.11" } # the checks run these
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python installer/start.py test --dist worksteal

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A Linux build runs on its own glibc and later ones.
          - { os: ubuntu-22.04, installer: "*.deb" }
          - { os: windows-2022, installer: "*-setup.exe" }
          - { os: macos-15, installer: "*.dmg" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12" # the newest that has pyedflib, which checks exports
      - if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - run: python installer/build.py
      - if: runner.os == 'Windows'
        name: Install it, and try the installed program
        shell: pwsh
        working-directory: installer
        run: |
          Start-Process -Wait -ArgumentList /S (Get-Item ../dist/*-setup.exe).FullName
          ../build/environment/Scripts/python -m standalone.trial "$env:LOCALAPPDATA/Programs/Ictoscope"
      - uses: actions/upload-artifact@v4
        with:
          name: ictoscope-${{ runner.os }}
          path: dist/${{ matrix.installer }}
          if-no-files-found: error
