#!/usr/bin/env bash
# Installs the last commit as users would, from a clone, and runs with each installation the main job and OR-Tools.
# Then runs the commands of the README and the tutorials, and the first release's library example against the
# packed libraries.
#   scripts/check-install.sh [DIR]      DIR, an absolute path, keeps the installed tool
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
installed=${1:-$scratch/packed}

expect() {
    local wanted=$1 output
    shift
    output=$("$@")
    grep -q -- "$wanted" <<<"$output" || { printf 'error: %s did not print "%s":\n%s\n' "$*" "$wanted" "$output" >&2; exit 1; }
}

try_program() {
    echo "== $1"
    expect '5,000 optimal' "$2" run --out "$(mktemp -d "$scratch/results.XXXX")"
    expect '6410.20[0-9] MW' "$2" solve --from 1975-05 --solver slp
}

# Runs the lines of a page's sh blocks, but for those that clone, install or test: this script is that part.
run_page() {
    echo "== the commands of $1"
    local folder
    folder=$(mktemp -d "$scratch/página com espaços.XXXX")
    ln -s "$root/examples" "$folder/examples"
    awk '/^```/ { inside = ($0 == "```sh"); next } inside' "$root/$1" | grep -Ev '^(scripts/install.sh|dotnet test|export PATH)' \
        | sed "s#--project src/Cli#--no-build --project '$scratch/clone/src/Cli'#" >"$folder/commands.sh"
    (cd "$folder" && PATH="$installed:$PATH" LC_ALL=pt_BR.UTF-8 bash -euo pipefail commands.sh >output.txt 2>&1) || { cat "$folder/output.txt"; exit 1; }
}

cd "$scratch"
git clone --quiet "file://$root" clone
clone/scripts/install.sh "$installed"
test -n "$(find "$installed" -name sfplus.r2r.dll)" || { echo "error: the tool was not compiled ahead of time." >&2; exit 1; }
try_program "the tool, from a clone" "$installed/sfplus"
run_page README.md
run_page docs/tutorial.md
run_page docs/tutorial-tables.md
run_page docs/tutorial-rules.md

# The tool has shown that compiling ahead of time works, and to do it again would take another minute.
dotnet publish clone/src/Cli -c Release --self-contained --use-current-runtime -o published -v quiet -p:PublishReadyToRun=false
test -n "$(find published -name '*coreclr*')"
try_program "the self-contained program" "$scratch/published/sfplus"

echo "== the libraries, from their packages"
version=0.0.0-check$$
for library in Shared Hydrology Optimizer; do
    dotnet pack "clone/src/$library" -c Release -o feed -v quiet -p:PackageVersion="$version"
done
mkdir consumer
cp "$root/tests/SfPlus.Tests/Formats/1/library/Program.cs" consumer/
cat >consumer/Consumer.csproj <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings>
    <RestoreAdditionalProjectSources>$scratch/feed</RestoreAdditionalProjectSources><NuGetAudit>false</NuGetAudit>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="SfPlus.Hydrology" Version="$version" /><PackageReference Include="SfPlus.Optimizer" Version="$version" />
  </ItemGroup>
</Project>
PROJECT
expect '6410.202 MW' dotnet run --project consumer
cache=$(dotnet nuget locals global-packages --list | cut -d' ' -f2-)
rm -rf "${cache:?}"/sfplus.{shared,hydrology,optimizer}/"$version"
echo "Every installation works."
