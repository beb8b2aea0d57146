#!/usr/bin/env bash
# Builds Steklov and runs its tests.
set -euo pipefail
# shellcheck source=ci/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"

if [[ ${1-} == -h || ${1-} == --help ]]; then
    cat <<'END'
Usage: ci/test.sh [CTEST_OPTION...]

Runs every test, or those that the options select, such as -L unit or -R richardson.
The results also go to junit.xml in the build folder.
STEKLOV_BUILD_DIR names the build folder; by default build/ in the checkout.
END
    exit 0
fi

"$root/ci/install-deps.sh" build plots test
build_project -DSTEKLOV_TESTS=ON
announce "Testing"
ctest --test-dir "$build" --parallel "$cores" --output-on-failure --no-tests=error \
    --output-junit junit.xml "$@"
