#!/usr/bin/env bash
# Installs the Python package into fresh environments, from a wheel and from git, and tests it there.
set -euo pipefail
# shellcheck source=ci/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"

case ${1-} in
"") ;;
-h | --help) echo "Usage: ci/python.sh    (needs no network)" && exit 0 ;;
*) bad_usage "unknown argument '$1'" ;;
esac

"$root/ci/install-deps.sh" build test python
configure_project -DSTEKLOV_TESTS=ON
ctest --test-dir "$build" -C install -L install --output-on-failure --no-tests=error
