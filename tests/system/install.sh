#!/bin/bash
# Installs from a clone and from the Debian package, deletes the checkout, and uses each copy.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export XDG_CONFIG_HOME=$scratch/config
unset MAKEFLAGS BUILD SHOCKCERT

fail() {
    echo "install test: $*" >&2
    exit 1
}

git clone -q "file://$(git rev-parse --absolute-git-dir)" "$scratch/checkout"
cd "$scratch/checkout"
make -s -j"$(nproc)" CFLAGS=-O0 PRECOMPILE=1
make -s install PREFIX="$scratch/prefix"
make -s deb dist
dpkg-deb -x build/shockcert_*.deb "$scratch/package"
[[ $(dpkg-deb -f build/shockcert_*.deb Depends) = *libflint* ]] || fail "the package needs no FLINT"
diff <(git ls-files | sort) <(tar -tzf build/shockcert-*.tar.gz | grep -v '/$' | cut -d/ -f2- | sort)

make -s install DESTDIR="$scratch/a stage" PREFIX=/opt/shockcert
[ -x "$scratch/a stage/opt/shockcert/bin/shockcert" ] || fail "DESTDIR was not used"
"$scratch/a stage/opt/shockcert/bin/shockcert-recheck" --help >/dev/null
make -s uninstall DESTDIR="$scratch/a stage" PREFIX=/opt/shockcert
[ -z "$(find "$scratch/a stage" ! -type d)" ] || fail "uninstall left files behind"

cd "$scratch"
rm -rf checkout

# use PREFIX: runs the program, and the example against both libraries.
use() {
    local prefix=$1 doc=$1/share/doc/shockcert libdir flags exported
    local problem=$doc/proofs/lax-wendroff.shock
    libdir=$(dirname "$(find "$prefix" -name libshockcert.a)")
    cd "$(mktemp -d -p "$scratch")"
    "$prefix/bin/shockcert" prove "$problem" -o program.cert >/dev/null
    [[ $(man -M "$prefix/share/man" shockcert) = *audit* ]] || fail "no manual page"
    [[ $(man -M "$prefix/share/man" shockcert-check) = *engine* ]] || fail "no page for the checker"

    exported=$(nm -gj --defined-only "$libdir/libshockcert.a" && nm -Dj --defined-only "$libdir/libshockcert.so")
    [[ $exported = *shockcert_prove* ]] || fail "the libraries export nothing"
    ! grep -v '^shockcert_\|^$\|:$' <<<"$exported" || fail "these names should be local"

    export PKG_CONFIG_PATH=$libdir/pkgconfig
    read -ra flags < <(pkg-config --cflags --libs shockcert)
    cc -Wall -Wextra -Werror "$doc/docs/examples/prove.c" "${flags[@]}" -o shared
    [[ $(readelf -d shared) = *libshockcert.so.0* ]] || fail "the shared library was not used"
    LD_LIBRARY_PATH=$libdir ./shared "$problem" shared.cert >/dev/null
    read -ra flags < <(pkg-config --static --cflags --libs shockcert)
    cc "$doc/docs/examples/prove.c" "${flags[@]/#-lshockcert/-l:libshockcert.a}" -o static
    ./static "$problem" static.cert >/dev/null

    for certificate in program.cert shared.cert static.cert; do
        "$prefix/bin/shockcert" audit "$certificate" --problem "$problem" >/dev/null
        "$prefix/bin/shockcert-check" "$certificate" >/dev/null
    done
    "$prefix/bin/shockcert" prove "$problem" --set q=1/4 -o small.cert >/dev/null
    "$prefix/bin/shockcert-recheck" small.cert >/dev/null || fail "the second checker does not run"
    echo "ok      ${prefix#"$scratch"/}"
}

use "$scratch/prefix"
PKG_CONFIG_SYSROOT_DIR=$scratch/package use "$scratch/package/usr"
