#!/usr/bin/env bash
# Kills nodes and the coordinator at random during one study, and compares its results, bit for bit, with a plain run's.
#   scripts/soak.sh [SEED [KILLS]]
# It takes about five minutes on two cores. The steps are in tests/SfPlus.Tests/Cluster/SlowFaultTests.cs.
set -euo pipefail
cd "$(dirname "$0")/.."
SOAK_SEED=${1:-1} SOAK_KILLS=${2:-50} dotnet run --project tests/SfPlus.Tests -c Release -- -explicit only -showLiveOutput -method '*Random_kills*'
