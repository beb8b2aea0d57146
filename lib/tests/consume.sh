#!/usr/bin/env bash
# consume.sh WAY BUILD_DIR: uses Steklov as another project would, from a prefix that has been moved.
set -euo pipefail
source=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/../.." && pwd)
build=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$source"/lib/examples/{heat,problem}.c .

install_and_move() {
    cmake --install "$build" --prefix "$scratch/first" >/dev/null
    mv first moved
    libraries=$(dirname "$(find "$scratch/moved" -name libsteklov.a)")
}

# Builds an example against each of the targets, once the given CMake code has provided them.
build_with_cmake() {
    {
        printf 'cmake_minimum_required(VERSION 3.21)\nproject(consumer C)\n%s\n' "$1"
        for target in "${@:2}"; do
            example=heat.c
            [[ $target != problem* ]] || example=problem.c
            echo "add_executable(with_$target $example)"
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
    for pair in steklov:lib steklov_problem:lib/problem; do
        library=$libraries/lib${pair%:*} symbols=$source/${pair#*:}/exported-symbols.txt
        nm -D --defined-only "$library.so.1" | awk '{ print $3 }' | LC_ALL=C sort | diff "$symbols" -
        nm -g --defined-only "$library.a" | awk 'NF == 3 { print $3 }' | LC_ALL=C sort | diff "$symbols" -
        nm -D --undefined-only "$library.so.1" >needs
        if grep -wE 'stdout|stderr|(__)?v?printf(_chk)?|puts|putchar|perror|_?exit|abort|signal|sigaction' needs; then
            echo "$library could print, exit or catch a signal." >&2
            exit 1
        fi
    done
    ;;
find_package)
    install_and_move
    build_with_cmake 'find_package(steklov 1.0 REQUIRED)' steklov steklov_static problem problem_static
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
    read -ra flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --cflags --libs steklov-problem)
    cc problem.c "${flags[@]}" -o problem_with_shared
    LD_LIBRARY_PATH=$libraries ./problem_with_shared
    rm "$libraries"/libsteklov*.so*
    read -ra flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --static --cflags --libs steklov-problem)
    cc problem.c "${flags[@]}" -o problem_with_static
    ./problem_with_static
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
        FetchContent_MakeAvailable(steklov)" steklov problem
    test ! -e build/_deps/steklov-build/cli -a ! -e build/_deps/steklov-build/lib/tests
    ;;
*) exit 2 ;;
esac
