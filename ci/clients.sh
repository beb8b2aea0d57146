#!/usr/bin/env bash
# Runs steklov study with a real finite-element code, FreeFem++, and on a real Slurm.
set -euo pipefail
# shellcheck source=ci/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"

case ${1-} in
"") ;;
-h | --help) echo "Usage: ci/clients.sh    (needs root, to give Slurm a network namespace of its own)" && exit 0 ;;
*) bad_usage "unknown argument '$1'" ;;
esac

"$root/ci/install-deps.sh" build plots test clients
build_project -DSTEKLOV_TESTS=ON
ctest --test-dir "$build" --build-config clients --label-regex clients --output-on-failure --no-tests=error
