#!/usr/bin/env bash
# consume.sh WAY BUILD_DIR: uses Steklov as another project would, from a prefix that has been moved.
set -euo pipefail
source=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/../.." && pwd)
build=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$source/lib/examples/heat.c" .

install_and_move() {
    cmake --install "$build" --prefix "$scratch/first" >/dev/null
    mv first moved
    libraries=$(dirname "$(find "$scratch/moved" -name libsteklov.a)")
}

# Builds heat.c against each of the targets, once the given CMake code has provided them.
build_with_cmake() {
    {
        printf 'cmake_minimum_required(VERSION 3.21)\nproject(consumer C)\n%s\n' "$1"
        for target in "${@:2}"; do
            echo "add_executable(with_$target heat.c)"
            echo "target_link_libraries(with_$target PRIVATE steklov::$target m)"
        done
    } >CMakeLists.txt
    cmake -S . -B build -DCMAKE_PREFIX_PATH="$scratch/moved"
    cmake --build build --parallel 2
    for target in "${@:2}"; do "build/with_$target"; done
}

case $1 in
exported_symbols)
    install_and_move
    nm -D --defined-only "$libraries/libsteklov.so.1" | awk '{ print $3 }' | LC_ALL=C sort |
        diff "$source/lib/exported-symbols.txt" -
    nm -g --defined-only "$libraries/libsteklov.a" | awk 'NF == 3 { print $3 }' | LC_ALL=C sort |
        diff "$source/lib/exported-symbols.txt" -
    ;;
find_package)
    install_and_move
    build_with_cmake 'find_package(steklov 1.0 REQUIRED)' steklov steklov_static
    if [[ -e $build/bin/steklov ]]; then
        moved/bin/derivative_jump
        moved/bin/steklov report results --only derivative_jump
        moved/bin/steklov run moved/share/steklov/experiments/cases/helmholtz.ini --check
        test -s results/helmholtz.png
    fi
    ;;
pkg_config)
    install_and_move
    read -ra flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --cflags --libs steklov)
    cc heat.c "${flags[@]}" -lm -o with_shared
    LD_LIBRARY_PATH=$libraries ./with_shared
    rm "$libraries"/libsteklov.so*
    read -ra flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --static --cflags --libs steklov)
    cc heat.c "${flags[@]}" -o with_static
    ./with_static
    ;;
fetch_content)
    mkdir origin
    cp -R "$source"/{CMakeLists.txt,cli,experiments,lib,plots,reference} origin
    git -C origin init --quiet --initial-branch main
    git -C origin add .
    git -C origin -c user.name=test -c user.email= commit --quiet --message Steklov
    build_with_cmake "include(FetchContent)
        FetchContent_Declare(steklov GIT_REPOSITORY file://$scratch/origin GIT_TAG main)
        FetchContent_MakeAvailable(steklov)" steklov
    test ! -e build/_deps/steklov-build/cli -a ! -e build/_deps/steklov-build/lib/tests
    ;;
*) exit 2 ;;
esac
