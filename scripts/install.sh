#!/usr/bin/env bash
# Builds sfplus from this checkout, and installs it as a .NET tool.
#   scripts/install.sh [--portable]        for this user, in ~/.dotnet/tools
#   scripts/install.sh [--portable] DIR    in DIR
# It is compiled ahead of time for this kind of machine, with its own copy of .NET, and so starts about twice as fast.
# With --portable, or if that compiler cannot be had, it uses the installed .NET and is compiled as it runs.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
packages=$(mktemp -d)
trap 'rm -rf "$packages"' EXIT

pack() { dotnet pack "$root/src/Cli" -c Release -o "$packages" -v quiet "$@"; }

pack_ahead_of_time() {
    local machine
    machine=$(dotnet msbuild "$root/src/Cli" -getProperty:NETCoreSdkPortableRuntimeIdentifier)
    echo "Compiling for $machine, which takes a minute or two."
    pack -p:ToolPackageRuntimeIdentifiers="$machine" -p:RuntimeIdentifiers="$machine" -p:SelfContained=true
}

if [[ ${1:-} == --portable ]]; then
    shift
    pack
elif ! pack_ahead_of_time; then
    echo "It could not be compiled ahead of time, so it is installed as with --portable." >&2
    rm -f "$packages"/*.nupkg
    pack
fi

# With this folder as the only source, no package of the same name elsewhere can be taken for it.
cat >"$packages/nuget.config" <<CONFIG
<configuration><packageSources><clear /><add key="built" value="$packages" /></packageSources></configuration>
CONFIG

where=(--global)
[[ $# -eq 0 ]] || where=(--tool-path "$1")

# The installer keeps a tool of the same version number, even one built from an older commit.
dotnet tool uninstall SfPlus "${where[@]}" >/dev/null 2>&1 || true
dotnet tool install SfPlus "${where[@]}" --configfile "$packages/nuget.config"
