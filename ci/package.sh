#!/usr/bin/env bash
# Makes the .deb and the source archive. With --try, installs the .deb, uses it, and removes it.
set -euo pipefail
# shellcheck source=ci/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"

case ${1-} in
"" | --try) ;;
-h | --help) echo "Usage: ci/package.sh [--try]    (--try needs root; packages go to packages/ in the build folder)" && exit 0 ;;
*) bad_usage "unknown argument '$1'" ;;
esac

"$root/ci/install-deps.sh" build plots package
build_project -DCMAKE_BUILD_TYPE=Release
packages=$(cd -- "$build" && pwd)/packages
rm -rf "$packages"
for configuration in CPackConfig CPackSourceConfig; do
    cpack --config "$build/$configuration.cmake" -B "$packages"
done
[[ ${1-} == --try ]] || exit 0

# dpkg also has a record of a package that was removed but not purged, so ask for its state.
if [[ $(dpkg-query --show --showformat='${db:Status-Status}' steklov 2>/dev/null) == installed ]]; then
    echo "Steklov is installed already, and --try would remove it." >&2
    exit 2
fi
scratch=$(mktemp -d)
trap 'dpkg --purge steklov; rm -rf "$scratch"' EXIT
dpkg --install "$packages"/steklov_*.deb
cd "$scratch"
announce "Reproducing an experiment with the installed programs"
/usr/bin/time_dependent_bc >/dev/null
/usr/bin/steklov check results --only time_dependent_bc
/usr/bin/steklov report results --only time_dependent_bc

announce "Configuring the source archive"
tar -xf "$packages"/steklov-*.tar.gz
cmake -S steklov-*/ -B build >/dev/null
