# shellcheck shell=bash
# What the scripts in this folder share. Source it; it does nothing by itself.

root=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
build=${STEKLOV_BUILD_DIR:-$root/build}
cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

announce() {
    printf '\n== %s\n' "$*" >&2
}

bad_usage() {
    echo "$0: $*; try --help" >&2
    exit 2
}

# configure_project [CMAKE_OPTION...] configures in $build.
configure_project() {
    announce "Building in $build"
    cmake -S "$root" -B "$build" -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF "$@" >&2
}

build_targets() {
    cmake --build "$build" --parallel "$cores" --target "$@" >&2
}

build_project() {
    configure_project "$@"
    build_targets all
}
