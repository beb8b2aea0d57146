#!/usr/bin/env bash
# configure.sh CASE OPENBLAS: configures the library alone, with a BLAS that is out of the ordinary.
set -euo pipefail
source=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/../.." && pwd)
openblas=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# configure FOLDER [CMAKE_OPTION...]
configure() {
    cmake -S "$source" -B "$1" -DSTEKLOV_SUITE=OFF -DSTEKLOV_TESTS=OFF "${@:2}" 2>&1
}

case $1 in
linked_by_compiler)
    printf '#!/bin/sh\nexec cc "$@" "%s"\n' "$openblas" >compiler
    chmod +x compiler
    [[ $(configure build -DCMAKE_C_COMPILER="$scratch/compiler") == *"Steklov uses OpenBLAS"* ]]
    ;;
vendor_changes)
    [[ $(configure changed -DBLA_VENDOR=OpenBLAS) == *"Steklov uses OpenBLAS"* ]]
    configure changed -DBLA_VENDOR=Generic
    configure fresh -DBLA_VENDOR=Generic
    diff <(grep ^STEKLOV_HAVE_ changed/CMakeCache.txt) <(grep ^STEKLOV_HAVE_ fresh/CMakeCache.txt)
    ;;
long_integers)
    [[ $(configure build -DBLA_SIZEOF_INTEGER=8) == *"needs a BLAS with 32-bit integers"* ]]
    ;;
own_folder)
    mkdir -p blas/lib
    ln -s "$openblas" blas/lib/libopenblas.so
    configure build -DCMAKE_PREFIX_PATH="$scratch/blas"
    grep -E "^ *(NEW_)?RPATH .*$scratch/blas/lib" build/lib/cmake_install.cmake
    ;;
*) exit 2 ;;
esac
