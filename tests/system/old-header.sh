#!/bin/bash
# A program built against the header of release 1.0.0 runs on today's shared library.
set -euo pipefail
build=$(dirname "${SHOCKCERT:-$PWD/build/shockcert}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cc -std=c11 -Wall -Wextra -Werror -Itests tests/system/old_header.c -L"$build" -lshockcert \
    -o "$scratch/program"
[[ $(readelf -d "$scratch/program") = *'[libshockcert.so.0]'* ]] ||
    { echo "the library's name has changed" >&2 && exit 1; }
diff <(grep -o 'shockcert_[a-z_]*(' tests/fixtures/v1/include/shockcert.h | tr -d '(' | sort -u) \
    <(nm -uj "$scratch/program" | grep '^shockcert_' | sort)
LD_LIBRARY_PATH=$build "$scratch/program" "$scratch/new.cert"
echo "ok      the header of release 1.0.0"
