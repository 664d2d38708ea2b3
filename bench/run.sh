#!/usr/bin/env bash
# Builds the Ipopt peer and the benchmarks, and runs those named, or else all. docs/performance.md describes them.
#   bench/run.sh [NAME]... [SYSTEM.toml]...
# The names are speed, headline, accuracy, million, peak, startup, solver, shortages, tables, rules, training, sdp,
# scale, threads, trajectories, cluster, cores, members, files, risk, generators and refits.
# It needs Linux, two cores, g++, Python 3.11 with NumPy, and Debian's coinor-libipopt-dev.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

export IPOPT_PEER=$root/artifacts/ipopt_peer
mkdir -p "$root/artifacts"
g++ -O2 -march=native -DHAVE_CSTDDEF "$root/bench/peer/ipopt_peer.cpp" -lipopt -o "$IPOPT_PEER"

# Three benchmarks run the program as users install it, beside the release 367900a from the repository's history.
names=$(printf '%s\n' "$@" | grep -v '\.toml$' || true)
if [[ -z $names ]] || grep -qx 'speed\|headline\|startup' <<<"$names"; then
    "$root/scripts/install.sh" "$root/artifacts/installed"
    if [[ ! -e $root/artifacts/released/sfplus ]]; then
        release=$(mktemp -d)
        git -C "$root" archive 367900a | tar -x -C "$release"
        "$release/scripts/install.sh" "$root/artifacts/released"
        rm -rf "$release"
    fi
fi

dotnet build "$root/bench/SfPlus.Bench" -c Release -v quiet
"$root/artifacts/bin/SfPlus.Bench/release/SfPlus.Bench" "$@"
