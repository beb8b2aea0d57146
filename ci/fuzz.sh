#!/usr/bin/env bash
# Feeds the readers of problem files and tables with libFuzzer, under the address and undefined-behaviour sanitizers.
set -euo pipefail
# shellcheck source=ci/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"

seconds=${1-600}
if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
    echo "Usage: ci/fuzz.sh [SECONDS]    (default 600; inputs that fail go to fuzz/ in the build folder)"
    [[ $seconds == -h || $seconds == --help ]] || exit 2
    exit 0
fi

"$root/ci/install-deps.sh" build test clang
build=$build/fuzz
# Unoptimised, because clang takes minutes to unroll and instrument the kernels.
configure_project -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=Debug -DSTEKLOV_OPENMP=OFF \
    "-DCMAKE_C_FLAGS=-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
build_targets fuzz_problem fuzz_table

# fuzz NAME LONGEST_INPUT SEEDS...
fuzz() {
    mkdir -p "$build/corpus/$1"
    "$build/bin/fuzz_$1" -max_total_time="$seconds" -timeout=20 -max_len="$2" -verbosity=0 \
        -print_funcs=0 -print_final_stats=1 -artifact_prefix="$build/" "$build/corpus/$1" "${@:3}"
}

announce "Fuzzing both readers for $seconds s"
fuzz table 400 "$root/reference/tables" &
status=0
fuzz problem 4096 "$root/experiments/cases" "$root/reference/equations" || status=$?
wait $! || status=$?
exit "$status"
