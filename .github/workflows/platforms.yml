# What `.ci/run` cannot reach from Linux: real Windows and macOS, every Python, and desktop VS Code.
name: Platforms
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read

jobs:
  python:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
        python: ['3.10', '3.11', '3.12', '3.13', '3.14', '3.15']
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - uses: actions/setup-python@v5
        with: { python-version: '${{ matrix.python }}', allow-prereleases: true }
      - run: npm test -- runtime managers ${{ runner.os == 'Windows' && 'windows' || 'adapter projects' }}

  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      ASSERTPOINT_TEST_VSCODE: stable
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - uses: actions/setup-python@v5
        with: { python-version: '3.13' }
      - run: ${{ runner.os == 'Linux' && 'xvfb-run -a' || '' }} npm test -- host
