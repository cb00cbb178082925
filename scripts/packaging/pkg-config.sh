#!/bin/sh
# Prints shockcert.pc.
# Usage: scripts/packaging/pkg-config.sh PREFIX LIBDIR INCLUDEDIR VERSION LIBS
set -eu
cat <<END
prefix=$1
libdir=$2
includedir=$3

Name: shockcert
Description: Computer-assisted proofs of discrete shock profiles
Version: $4
Cflags: "-I\${includedir}"
Libs: "-L\${libdir}" -lshockcert
Libs.private: $5
END
