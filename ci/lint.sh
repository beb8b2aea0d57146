#!/usr/bin/env bash
# Checks the format, the layers, the scripts, the compiler's warnings and clang-tidy's findings.
set -euo pipefail
# shellcheck source=ci/common.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/common.sh"

case ${1-} in
"") ;;
-h | --help) echo "Usage: ci/lint.sh    (builds in the folder lint/ inside the build folder)" && exit 0 ;;
*) bad_usage "unknown argument '$1'" ;;
esac

"$root/ci/install-deps.sh" build test oracle benchmark lint
build=$build/lint
build_project -DSTEKLOV_WERROR=ON
build=$(cd -- "$build" && pwd)
cd "$root"
folders=(lib experiments cli plots ci reference)
failed=()

announce clang-format
find "${folders[@]}" \( -name '*.[ch]' -o -name '*.inc' -o -name '*.cpp' \) -print0 |
    xargs -0 clang-format --dry-run --Werror || failed+=(clang-format)

announce "Includes and contracts"
python3 -B ci/test_structure.py && python3 -B ci/structure.py || failed+=(structure)

announce "flake8 and mypy"
flake8 "${folders[@]}" || failed+=(flake8)
mypy --cache-dir "$build/mypy" ci/structure.py reference/regenerate \
    experiments/benchmark/race/*.py lib/python/setup.py lib/python/steklov || failed+=(mypy)

announce shellcheck
find "${folders[@]}" -name '*.sh' -print0 | xargs -0 shellcheck .ci/run || failed+=(shellcheck)

# Headers and *.inc files are checked through the sources that include them. Assertions tell the
# analyzer what holds, so they stay in.
announce clang-tidy
find "${folders[@]}" \( -name '*.c' -o -name '*.cpp' \) -print0 |
    xargs -0 -n 1 -P "$cores" clang-tidy -p "$build" --quiet \
        --extra-arg=-fno-caret-diagnostics --extra-arg=-UNDEBUG ||
    failed+=(clang-tidy)

if ((${#failed[@]})); then
    echo "Lint failed: ${failed[*]}" >&2
    exit 1
fi
echo "Lint found nothing."
