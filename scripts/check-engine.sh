#!/bin/sh
# Runs the tests of src/trusted/interval on builds by gcc and clang at -O0 and -O3, and checks that unsafe
# floating-point options are refused. Run it from the repository root.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
root=$PWD
libs=$(CC=gcc scripts/find-libs.sh)

# compile FOLDER COMPILER ARGUMENT...: leaves the objects in $work/FOLDER.
compile() (
    mkdir -p "$work/$1"
    cd "$work/$1"
    shift
    "$@" -c -std=c11 -D_GNU_SOURCE -I"$root/src" -I"$root/tests" -Wall -Wextra -Wconversion -Werror
)

# check COMPILER FLAG...
check() {
    compile engine "$@" "$root"/src/trusted/interval/*.c "$root"/src/numerics/float_machine.c
    for test in "$work"/tests/*.o; do
        # shellcheck disable=SC2086 # a list of options
        "$1" "$test" "$work"/engine/*.o "$work"/graph/*.o -lcmocka $libs -o "$work/test"
        "$work/test" >"$work/log" 2>&1 || {
            cat "$work/log"
            echo "FAILED: $(basename "$test" .o) under $*"
            exit 1
        }
        sed -n '/is absent/p' "$work/log"
    done
    echo "ok: $*"
}

compile graph gcc -O1 "$root"/src/trusted/expr/*.c "$root/src/trusted/base/fault.c"
compile tests gcc -O1 "$root"/tests/interval/test_*.c
for compiler in gcc clang; do
    check "$compiler" -O0
    check "$compiler" -O3 -ffp-contract=fast
    for flag in -ffast-math -Ofast -ffinite-math-only; do
        if ! compile refused "$compiler" "$flag" "$root/src/trusted/interval/kernel_portable.c" 2>&1 |
            grep -q 'unsound under -ffast-math'; then
            echo "FAILED: $compiler $flag is not refused"
            exit 1
        fi
    done
    echo "ok: $compiler refuses -ffast-math"
done

# What other processors get: the portable path alone, with <fenv.h> for the environment.
compile tests gcc -O1 -DSHOCKCERT_PORTABLE "$root"/tests/interval/test_*.c
check gcc -O2 -DSHOCKCERT_PORTABLE
