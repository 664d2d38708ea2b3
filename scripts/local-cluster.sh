#!/usr/bin/env bash
# A coordinator and some one-thread nodes on this machine, over loopback.
#   scripts/local-cluster.sh NODES [arguments of sfplus coordinator]
# SFPLUS names the program, and PORT the coordinator's port.
set -euo pipefail

nodes=${1:?usage: local-cluster.sh NODES [arguments of sfplus coordinator]}
shift
sfplus=${SFPLUS:-sfplus}
address=127.0.0.1:${PORT:-7700}

started=()
trap 'kill "${started[@]}" 2>/dev/null || true' EXIT
for ((i = 0; i < nodes; i++)); do
    "$sfplus" node --join "$address" --threads 1 &
    started+=($!)
done

"$sfplus" coordinator --listen "$address" "$@"
