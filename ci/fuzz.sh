#!/usr/bin/env bash
# Feeds the readers of problem files, tables and Gmsh meshes with libFuzzer, under the address and undefined-behaviour sanitizers.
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
build_targets fuzz_gmsh fuzz_problem fuzz_table

# fuzz NAME LONGEST_INPUT SEEDS...
fuzz() {
    mkdir -p "$build/corpus/$1"
    "$build/bin/fuzz_$1" -max_total_time="$seconds" -timeout=20 -max_len="$2" -verbosity=0 \
        -print_funcs=0 -print_final_stats=1 -artifact_prefix="$build/" "$build/corpus/$1" "${@:3}"
}

# Small meshes in each format, to start from.
mkdir -p "$build/meshes"
for order in 1 3; do
    for format in "msh41 -bin" msh41 msh22; do
        # shellcheck disable=SC2086 # a format may be two words
        gmsh -2 -v 0 -order "$order" -format $format "$root/lib/problem/tests/fuzz_gmsh.geo" \
            -o "$build/meshes/$order $format.msh"
    done
done

announce "Fuzzing the three readers for $seconds s"
fuzz table 400 "$root/reference/tables" &
table=$!
fuzz gmsh 8192 "$build/meshes" &
status=0
fuzz problem 4096 "$root/experiments/cases" "$root/reference/equations" || status=$?
wait $! || status=$?
wait "$table" || status=$?
exit "$status"
