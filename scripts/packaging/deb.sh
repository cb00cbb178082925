#!/bin/bash
# Packs the built program and libraries as BUILD/shockcert_VERSION_ARCHITECTURE.deb.
# Usage: scripts/packaging/deb.sh BUILD VERSION
set -euo pipefail
build=$1 version=$2
umask 022

if [ -z "${MAINTAINER:-}" ]; then
    if name=$(git config user.name) && email=$(git config user.email); then
        MAINTAINER="$name <$email>"
    elif ! MAINTAINER=$(git log -1 --format='%an <%ae>'); then
        echo "Set MAINTAINER='Name <address>', or git's user.name and user.email." >&2
        exit 2
    fi
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
root=$scratch/debian/shockcert
libdir=/usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)
make -s install BUILD="$build" DESTDIR="$root" PREFIX=/usr LIBDIR="$libdir"
binaries=("$root/usr/bin/shockcert" "$root$libdir"/libshockcert.so.* "$root/usr/bin/shockcert-check")
strip --strip-unneeded -R .comment "${binaries[@]}"
strip --strip-debug "$root$libdir/libshockcert.a"
gzip -9n "$root/usr/share/man/man1"/*.1

mkdir "$root/DEBIAN"
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
printf '#!/bin/sh\nrm -rf /usr/share/shockcert/second_checker/__pycache__\n' >"$root/DEBIAN/prerm"
chmod 755 "$root/DEBIAN/prerm"
echo "libshockcert ${binaries[1]##*.} shockcert (>= $version)" >"$root/DEBIAN/shlibs"
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
touch "$scratch/debian/control" # dpkg-shlibdeps wants a source package
depends=$(cd "$scratch" && dpkg-shlibdeps -O --warnings=0 "${binaries[@]}")
cat >"$root/DEBIAN/control" <<END
Package: shockcert
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: $MAINTAINER
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: ${depends#shlibs:Depends=}
Recommends: python3, python3-mpmath
Suggests: minisign, slurm-client
Section: math
Priority: optional
Description: computer-assisted proofs of discrete shock profiles
 Proves in interval arithmetic that a finite-difference scheme has a stable
 shock profile, and writes a signed certificate that others can recheck.
 This package holds the program, a stand-alone checker, the C library and its
 header, and a second checker in Python.
END
dpkg-deb --root-owner-group --build "$root" "$build"
