#!/usr/bin/env bash
# Plants each defect of ci/defects.txt in a copy of the source, and requires its check to reject it.
set -euo pipefail
# shellcheck source=ci/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"

usage() {
    cat <<'END'
Usage: ci/mutate.sh [--list] [WORDS]

  WORDS   only the defects whose description holds these words
  --list  print the table of defects and checks, as docs/defects.md has it

Exit code: 0 every defect is caught, for the right reason; 1 one is not, or no longer applies.
END
}

list=false
case ${1-} in
-h | --help) usage && exit 0 ;;
--list) list=true && shift ;;
-*) bad_usage "unknown option '$1'" ;;
esac

descriptions=() files=() olds=() news=() checks=() reasons=()
while IFS= read -r line; do
    value=${line#*: }
    case $line in
    defect:*) descriptions+=("$value") ;;
    file:*) files+=("$value") ;;
    old:*) olds+=("$value") ;;
    new:*) news+=("$value") ;;
    check:*) checks+=("$value") ;;
    says:*) reasons+=("$value") ;;
    esac
done <"$root/ci/defects.txt"

table() {
    printf '| Defect | In | Rejected by |\n|---|---|---|\n'
    for k in "${!descriptions[@]}"; do
        # shellcheck disable=SC2016 # the backticks are Markdown's
        printf '| %s | `%s` | `%s` |\n' "${descriptions[k]}" "${files[k]##*/}" "${checks[k]/ /\`, \`}"
    done
}
$list && table && exit 0

# run_check TEST [CASE] builds what the CTest test needs, and runs it, or one case of it.
run_check() {
    local targets=(steklov_command)
    case $1 in
    unit.*) targets=("test_${1#unit.}") ;;
    platform.*) targets=(test_platform) ;;
    estimate.* | python.*) targets=(steklov_problem_shared) ;;
    export.*) targets+=(evaluate_statement) ;;
    experiment.*) targets+=("${1#experiment.}") ;;
    esac
    build_targets "${targets[@]}" >"$log" 2>&1 || return 2
    CMOCKA_TEST_FILTER=${2-*} STEKLOV_TEST_FILTER=${2-*} ctest --test-dir "$build" -R "^$1\$" \
        --no-tests=error --timeout 300 --output-on-failure >"$log" 2>&1 || return 1
}

# Prints why defect $1 does not count as caught, if it does not.
try_defect() {
    local file=$root/${files[$1]} old=${olds[$1]} source check status=0
    read -ra check <<<"${checks[$1]}"
    source=$(cat -- "$file" 2>/dev/null) || true
    if [[ $source != *"$old"* || ${source#*"$old"} == *"$old"* ]]; then
        echo "no longer applies: its old text is not in the file exactly once" && return
    fi
    if [[ ! -e $scratch/passed.${checks[$1]} ]] && ! run_check "${check[@]}"; then
        echo "its check fails even without the defect" && return
    fi
    touch "$scratch/passed.${checks[$1]}"
    printf '%s\n' "${source%%"$old"*}${news[$1]}${source#*"$old"}" >"$file"
    run_check "${check[@]}" || status=$?
    printf '%s\n' "$source" >"$file"
    case $status in
    0) echo "SURVIVED" ;;
    1) grep -qF -- "${reasons[$1]}" "$log" || echo "rejected, but without saying '${reasons[$1]}'" ;;
    *) echo "does not compile" ;;
    esac
}

# run_lane LANE DEFECT... tries, in a copy of its own, the defects that no other lane has taken.
run_lane() {
    local lane=$scratch/lane.$1 k trouble
    mkdir -p "$lane/source"
    cp -R "$root"/{CMakeLists.txt,README.md,cli,docs,experiments,lib,plots,reference} "$lane/source"
    local root=$lane/source build=$lane/build log=$lane/log
    configure_project >/dev/null 2>&1
    for k in "${@:2}"; do
        mkdir "$scratch/taken.$k" 2>/dev/null || continue
        trouble=$(try_defect "$k")
        if [[ -z $trouble ]]; then
            echo "caught  ${descriptions[k]}: ${checks[k]}"
            echo "$k" >>"$scratch/caught"
        else
            echo "FAIL    ${descriptions[k]}: $trouble"
            [[ $trouble == no\ longer* ]] || tail -n 20 "$log"
        fi
    done
}

[[ $(grep '^|' "$root/docs/defects.md") == "$(table)" ]] ||
    { echo "The table in docs/defects.md is not what ci/mutate.sh --list prints." >&2 && exit 1; }
"$root/ci/install-deps.sh" build plots test
scratch=$(mktemp -d)
trap 'jobs -p | xargs -r kill 2>/dev/null || true; rm -rf "$scratch"' EXIT
: >"$scratch/caught"

chosen=()
for k in "${!descriptions[@]}"; do
    [[ ${descriptions[k]} != *"${1-}"* ]] || chosen+=("$k")
done
# Most checks keep one core busy. Each lane costs a build, so there are two at most.
for ((lane = 0; lane < 2 && lane < cores && lane < ${#chosen[@]}; lane++)); do
    run_lane "$lane" "${chosen[@]}" &
done
wait
caught=$(($(wc -l <"$scratch/caught")))
missed=$((${#chosen[@]} - caught))
echo "defects: $caught passed, $missed failed"
((caught > 0 && missed == 0))
