name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    # .ci/run installs Debian's packages. Ubuntu has Chromium only as a snap, so the job runs in Debian.
    container: debian:12
    steps:
      - name: Install what the next two steps need
        run: apt-get update && apt-get install -y --no-install-recommends ca-certificates curl git libicu72
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Lint, build and test
        # The checkout belongs to another user than the container's, and the checks clone it.
        run: git config --global --add safe.directory '*' && .ci/run
