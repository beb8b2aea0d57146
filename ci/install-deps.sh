#!/usr/bin/env bash
# Installs the missing packages on Debian and its relatives. Elsewhere, names what is missing.
set -euo pipefail

usage() {
    cat <<'END'
Usage: ci/install-deps.sh [--dry-run] [GROUP...]

  build      compiler, CMake, OpenBLAS and ARPACK
  plots      gnuplot and a font
  test       cmocka, Gmsh, and what the examples and the readers of our files need
  clang      clang with OpenMP and its sanitizers, and the other builds of OpenBLAS
  package    what CPack needs for a .deb
  python     pip, wheel and Matplotlib, to install and to try the Python package
  oracle     SUNDIALS, which one test compares the stepper with
  octave     Octave, which runs the MATLAB code of steklov export
  clients    FreeFem++ and Slurm, for ci/clients.sh
  benchmark  MUMPS, UMFPACK and FFTW, for the benchmark's peers in C
  race       FFTW and FEniCSx, for the peers of benchmark --case race
  lint       clang-format, clang-tidy, shellcheck, flake8 and mypy
  --dry-run  name what is missing, and exit with 1 if anything is

The default is: build plots test.
END
}

has_command() {
    command -v "$1" >/dev/null
}

# CC, CXX and FC may carry options, as in CC="gcc -m64".
has_compiler() {
    has_command "${1%% *}"
}

read -ra compiler <<<"${CC:-cc}"

has_header() {
    echo "#include <$1>" | "${compiler[@]}" -E -x c - >/dev/null 2>&1
}

has_library() {
    echo 'int main(void) { return 0; }' | "${compiler[@]}" -x c - -o /dev/null "-l$1" >/dev/null 2>&1
}

has_python_modules() {
    python3 -c "import $1" 2>/dev/null || /usr/bin/python3 -c "import $1" 2>/dev/null
}

has_package() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

is_debian() {
    has_command apt-get && has_command dpkg-query
}

missing=()

# need PACKAGE PROBE... notes the Debian package as missing unless the probe succeeds.
need() {
    "${@:2}" || missing+=("$1")
}

find_missing() {
    case $1 in
    build)
        need gcc has_compiler "${CC:-cc}"
        need libc6-dev has_header stdio.h
        need make has_command make
        need cmake has_command cmake
        # By name: the reference BLAS would link as well, and be many times slower.
        need libopenblas-dev has_library openblas
        need libarpack2-dev has_library arpack
        ;;
    plots)
        need gnuplot-nox has_command gnuplot
        if is_debian; then need fonts-dejavu-core has_package fonts-dejavu-core; fi
        ;;
    test)
        need libcmocka-dev has_library cmocka
        need g++ has_compiler "${CXX:-c++}"
        need gfortran has_compiler "${FC:-gfortran}"
        need git has_command git
        need pkg-config has_command pkg-config
        need gmsh has_command gmsh
        need python3-meshio has_python_modules meshio,numpy
        need python3-scipy has_python_modules scipy
        ;;
    clang)
        need clang has_command clang
        if is_debian; then
            for package in libomp-dev libclang-rt-dev libopenblas0-{openmp,pthread,serial} \
                libopenblas64-pthread-dev; do
                need "$package" has_package "$package"
            done
        fi
        ;;
    package)
        need dpkg-dev has_command dpkg-shlibdeps
        need file has_command file
        ;;
    python)
        for module in pip setuptools wheel matplotlib; do
            need "python3-$module" has_python_modules "meshio,$module"
        done
        need python3-venv has_python_modules meshio,ensurepip
        ;;
    oracle)
        need libsundials-dev has_library sundials_arkode
        ;;
    octave)
        need octave has_command octave-cli
        ;;
    clients)
        need freefem++ has_command FreeFem++
        need slurmctld test -x /usr/sbin/slurmctld
        need slurmd test -x /usr/sbin/slurmd
        need slurm-client has_command srun
        need iproute2 has_command ip
        ;;
    benchmark)
        need libmumps-seq-dev has_library dmumps_seq
        need libsuitesparse-dev has_library umfpack
        need libfftw3-dev has_library fftw3
        ;;
    race)
        need libfftw3-dev has_library fftw3
        need python3-dolfinx has_python_modules dolfinx
        need python3-scipy has_python_modules scipy
        ;;
    lint)
        need clang-format has_command clang-format
        need clang-tidy has_command clang-tidy
        need shellcheck has_command shellcheck
        need flake8 has_command flake8
        need mypy has_command mypy
        # clang-tidy cannot read gcc's omp.h.
        if is_debian; then need libomp-dev has_package libomp-dev; fi
        ;;
    *)
        echo "ci/install-deps.sh: unknown group '$1'; try --help" >&2
        exit 2
        ;;
    esac
}

dry_run=false
groups=()
for argument in "$@"; do
    case $argument in
    -h | --help) usage && exit 0 ;;
    --dry-run) dry_run=true ;;
    *) groups+=("$argument") ;;
    esac
done
((${#groups[@]})) || groups=(build plots test)
for group in "${groups[@]}"; do
    find_missing "$group"
done
((${#missing[@]})) || exit 0

echo "Missing, by their Debian names: ${missing[*]}" >&2
if $dry_run; then
    exit 1
elif ! is_debian; then
    echo "Install them with your system's package manager, and run this again." >&2
    exit 1
fi

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
if ((EUID != 0)); then
    if ! has_command sudo; then
        echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    apt=(sudo "${apt[@]}")
fi
echo "Installing them with: ${apt[*]} install" >&2
"${apt[@]}" update >&2 || echo "Some package lists could not be updated; trying those at hand." >&2
"${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >&2
