#!/bin/sh
# Draws the figures of the experiments that have results, as PNG and PDF.
#
# FIGURE.gp draws FIGURE.png, and its line "# Reads: FILE..." names its tables, the experiment's main
# one first. gnuplot runs commands that it finds in file names, so it is shown none of the user's:
# it works in a scratch folder, where fixed links lead to the results and the scripts.
set -eu

usage() {
    cat <<END
Usage: draw.sh RESULTS_DIR [FIGURES_DIR] [--only EXPERIMENT]

Draws the figures of every experiment that has results in RESULTS_DIR, as PNG and PDF,
into FIGURES_DIR (default: RESULTS_DIR/figures).
Exit code: 0 done, 2 bad usage or no results, 3 a figure could not be drawn.
END
}

fail() {
    printf 'draw.sh: %s\n' "$2" >&2
    exit "$1"
}

absolute() {
    case $1 in
    /*) printf '%s\n' "$1" ;;
    *) printf '%s\n' "$PWD/$1" ;;
    esac
}

results='' figures='' only=''
while [ $# -gt 0 ]; do
    case $1 in
    -h | --help) usage && exit 0 ;;
    --only)
        [ -n "${2-}" ] || fail 2 "--only needs the name of an experiment"
        only=$2
        shift
        ;;
    --only=?*) only=${1#--only=} ;;
    -* | '') fail 2 "there is no option '$1'; see --help" ;;
    *)
        [ -z "$figures" ] || fail 2 "one folder too many: '$1'; see --help"
        if [ -z "$results" ]; then results=$(absolute "$1"); else figures=$(absolute "$1"); fi
        ;;
    esac
    shift
done
[ -n "$results" ] || { usage >&2 && exit 2; }
figures=${figures:-$results/figures}
scripts=$(dirname "$(absolute "$0")")

tables_of() {
    sed -n 's/^# Reads: //p' "$scripts/$1.gp"
}

# Sorts the figures into those whose tables are there, and those that only an earlier run had.
wanted='' outdated='' known=''
for script in "$scripts"/*.gp; do
    figure=$(basename "$script" .gp)
    tables=$(tables_of "$figure")
    experiment=${tables%%.csv*}
    [ -z "$only" ] || [ "$only" = "$experiment" ] || continue
    known=yes
    [ -f "$results/$experiment.csv" ] || continue
    complete=yes
    for table in $tables; do
        [ -f "$results/$table" ] || complete=''
    done
    if [ -n "$complete" ]; then wanted="$wanted $figure"; else outdated="$outdated $figure"; fi
done
[ -n "$known" ] || fail 2 "there is no experiment '$only'"
for figure in $outdated; do
    printf 'draw.sh: left out %s, which needs %s\n' "$figure" "$(tables_of "$figure")" >&2
done
[ -n "$wanted" ] || [ -z "$outdated" ] || fail 2 "every figure lacks one of its tables:$outdated"
[ -n "$wanted" ] ||
    fail 2 "no results${only:+ of $only} in '$results': run an experiment, or ci/reproduce.sh, first"
command -v gnuplot >/dev/null || fail 3 "gnuplot is not installed (Debian: gnuplot-nox)"

mkdir -p "$figures" || fail 2 "cannot make the folder '$figures'"
# Inside the figures' folder, so that moving a figure into place is one rename.
scratch=$(mktemp -d "$figures/.draw.XXXXXX") || fail 3 "cannot write to '$figures'"
trap 'wait; rm -rf "$scratch"' EXIT
trap 'exit 130' HUP INT TERM
ln -s "$results" "$scratch/results"
ln -s "$scripts" "$scratch/plots"

# gnuplot exits with 0 when a curve is missing, so anything that it says counts as a failure.
# It also misses a full disk, which cat does not.
draw() (
    cd "$scratch"
    { { LC_ALL=C gnuplot -d -c "plots/$1.gp" "$2" || echo "gnuplot failed" >&2; } |
        cat >"$1.$2"; } 2>"$2.log" </dev/null && [ ! -s "$2.log" ] && [ -s "$1.$2" ] && exit 0
    cat "$2.log" >&2
    exit 1
)

failed=''
for figure in $wanted; do
    draw "$figure" pdf &
    drawn=yes
    draw "$figure" png || drawn=''
    if wait $! && [ -n "$drawn" ] &&
        mv -f "$scratch/$figure.png" "$scratch/$figure.pdf" "$figures/"; then
        printf '%s\n' "$figures/$figure.png"
    else
        failed="$failed $figure"
    fi
done
for figure in $outdated; do
    rm -f "$figures/$figure.png" "$figures/$figure.pdf"
done
[ -z "$failed" ] || fail 3 "could not draw:$failed"
