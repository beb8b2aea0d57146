#!/usr/bin/env bash
# Runs the quicker tests under clang, under the sanitizers without OpenMP, and on both builds of OpenBLAS.
set -euo pipefail
# shellcheck source=ci/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"

case ${1-} in
"") ;;
-h | --help) echo "Usage: ci/variants.sh    (builds in clang/ and sanitize/ inside build/)" && exit 0 ;;
*) bad_usage "unknown argument '$1'" ;;
esac

"$root/ci/install-deps.sh" build plots test clang
cd "$root"
for preset in clang sanitize; do
    build=$root/build/$preset
    build_project --preset "$preset"
    ctest --preset "$preset" --parallel "$cores"
done

# Debian keeps each build of OpenBLAS in a folder of its own. The results say which one was loaded.
build=$root/build
build_project
for flavour in openmp pthread; do
    announce "Testing with OpenBLAS's $flavour build"
    LD_LIBRARY_PATH=/usr/lib/$(gcc -print-multiarch)/openblas-$flavour
    export LD_LIBRARY_PATH
    ctest --test-dir "$build" --output-on-failure --no-tests=error \
        -R 'unit.(solver|stepper|sharing|memory)|experiment.derivative_jump'
    loaded=pthread
    if grep -q '^# blas:.*USE_OPENMP' "$build/test-results/derivative_jump.csv"; then loaded=openmp; fi
    [[ $loaded == "$flavour" ]] || { echo "The $loaded build was loaded instead." >&2 && exit 1; }
done
