#!/usr/bin/env bash
# Cuts and mends the link between two network namespaces during one study, and compares its results with a plain run's.
# It needs root and iproute2. The steps are in tests/SfPlus.Tests/Cluster/SlowFaultTests.cs.
set -euo pipefail
cd "$(dirname "$0")/.."
dotnet run --project tests/SfPlus.Tests -c Release -- -explicit only -showLiveOutput -method '*partition*'
