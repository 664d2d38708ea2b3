#!/usr/bin/env bash
# Checks the format and style of all code. `dotnet csharpier format .` mends the format.
# It needs shellcheck and pyflakes3. The build runs the analyzers.
set -euo pipefail
cd "$(dirname "$0")/.."

shellcheck .ci/run .ci/*.sh bench/run.sh scripts/*.sh scripts/*.sbatch
pyflakes3 bench/peer
dotnet tool restore
dotnet csharpier check .

# The formatter breaks neither strings nor comments.
if LC_ALL=C.UTF-8 grep -rnE '.{121}' --include='*.cs' --exclude-dir=Formats src tests bench examples; then
    echo "error: the lines above are longer than 120 characters. Break their strings or comments." >&2
    exit 1
fi

dotnet restore
dotnet format style --verify-no-changes --no-restore
