#!/usr/bin/env bash
# The checks of .ci/run besides the tests. They write nothing that the Release tests use, so they can run beside them.
# The argument is the folder for the results of tests.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/lint.sh

# The Release build ran the analyzers on all the code, so these builds need not.
export RunAnalyzers=false
scripts/check-install.sh

# The solver's tests run a second time, with the assertions of its unsafe code on.
dotnet test tests/SfPlus.Tests -c Checked --no-restore --filter FullyQualifiedName~SfPlus.Tests.Optimizer \
    --logger 'trx;LogFileName=checked.trx' --results-directory "$1"
