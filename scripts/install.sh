#!/usr/bin/env bash
# Builds sfplus from this checkout, and installs it as a .NET tool.
#   scripts/install.sh          for this user, in ~/.dotnet/tools
#   scripts/install.sh DIR      in DIR
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
packages=$(mktemp -d)
trap 'rm -rf "$packages"' EXIT
dotnet pack "$root/src/Cli" -c Release -o "$packages" -v quiet

# With this folder as the only source, no package of the same name elsewhere can be taken for it.
cat >"$packages/nuget.config" <<CONFIG
<configuration><packageSources><clear /><add key="built" value="$packages" /></packageSources></configuration>
CONFIG

where=(--global)
[[ $# -eq 0 ]] || where=(--tool-path "$1")

# The installer keeps a tool of the same version number, even one built from an older commit.
dotnet tool uninstall SfPlus "${where[@]}" >/dev/null 2>&1 || true
dotnet tool install SfPlus "${where[@]}" --configfile "$packages/nuget.config"
