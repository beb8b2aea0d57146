#!/usr/bin/env bash
# Builds Steklov, runs every experiment, checks the results and writes the report.
set -euo pipefail
# shellcheck source=ci/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"

usage() {
    cat <<'END'
Usage: ci/reproduce.sh [--size quick|paper] [--out DIR] [--fresh]

  --size   quick (the default) leaves out the largest runs; paper does them all
  --out    the folder for results and figures; by default results/ in the checkout
  --fresh  also run the experiments that the same program has finished there at this size

STEKLOV_BUILD_DIR names the build folder; by default build/ in the checkout.
Where gnuplot is missing and cannot be installed, the report has no figures.
Exit code: 0 every check holds, 1 one does not, 2 bad usage, 3 the build, a run or a figure failed.
END
}

size=quick
out=$root/results
fresh=false
while (($#)); do
    case $1 in
    -h | --help) usage && exit 0 ;;
    --size=* | --out=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
    --fresh) fresh=true && shift && continue ;;
    --size) size=${2-} ;;
    --out) out=${2-} ;;
    *) bad_usage "unknown argument '$1'" ;;
    esac
    [[ -n ${2-} ]] || bad_usage "$1 needs a value"
    shift 2
done
[[ $size == quick || $size == paper ]] || bad_usage "--size is quick or paper, not '$size'"
[[ $out == /* ]] || out=$PWD/$out

# A missing package is no reason to stop: the build says what it cannot do without.
"$root/ci/install-deps.sh" build plots || true
configure_project -DSTEKLOV_SUITE=ON || exit 3
# With the libraries, so that `cmake --install` finds all that it needs.
build_targets steklov_command steklov{,_problem}_{shared,static} || exit 3
read -rd "" -a experiments < <("$build/bin/steklov" check --list) || true
build_targets "${experiments[@]}" || exit 3

# The size, and checksums of the program and of its tables. Other code, or a run with other options
# into the same folder, changes one of them.
receipt() (
    shopt -s nullglob
    echo "$size"
    cd -- "$build" && cmake -E sha256sum "bin/$1"
    cd -- "$out" && cmake -E sha256sum "$1.csv" "$1"_*.csv
)

# One failure should not cost the user the other experiments.
failed=()
for experiment in "${experiments[@]}"; do
    kept=$out/.$experiment.receipt
    if ! $fresh && [[ -f $kept && $(<"$kept") == "$(receipt "$experiment" 2>&1)" ]]; then
        announce "Keeping $experiment, which this program has finished at the $size size"
        continue
    fi
    announce "Running $experiment at the $size size"
    if "$build/bin/$experiment" --size "$size" --out "$out" >/dev/null; then
        receipt "$experiment" >"$kept"
    else
        failed+=("$experiment")
    fi
done

announce "Checking the results"
status=0
"$build/bin/steklov" check "$out" || status=$?

if command -v gnuplot >/dev/null; then
    announce "Drawing the figures, and writing the report"
    "$build/bin/steklov" report "$out" >/dev/null || (($? == 1)) || failed+=(report)
    echo "Figures: $out/figures"
else
    announce "Writing the report; without gnuplot it has no figures"
    [[ $("$build/bin/steklov" report "$out") == *Report:* ]] || failed+=(report)
fi
echo "Report:  $out/report.html"
if ((${#failed[@]})); then
    echo "Did not finish, so any files of theirs are from an earlier run: ${failed[*]}" >&2
    exit 3
fi
exit "$status"
