#!/bin/bash
# Prints the linker flags. Arb is inside FLINT 3; before that it is -lflint-arb or -larb.
set -euo pipefail
read -ra compiler <<<"${CC:-cc} ${CPPFLAGS:-} ${LDFLAGS:-}"
common=(-lflint -lmpfr -lgmp -lsodium -ljansson -lm -pthread)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cat >"$scratch/probe.c" <<'END'
#include "trusted/base/numbers.h"
int main(void) { arb_t x; arb_init(x); arb_const_pi(x, 53); return 0; }
END
"${compiler[@]}" -Isrc -c "$scratch/probe.c" -o "$scratch/probe.o"
for arb in "" -lflint-arb -larb; do
    libs=(${arb:+"$arb"} "${common[@]}")
    if "${compiler[@]}" "$scratch/probe.o" "${libs[@]}" -o "$scratch/probe" 2>>"$scratch/log"; then
        echo "${libs[*]}"
        exit
    fi
done
cat "$scratch/log" >&2
echo "Cannot link with FLINT 3, nor with Arb on FLINT 2. Set LDFLAGS=-L/their/folder." >&2
exit 1
