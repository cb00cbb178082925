#!/bin/sh
# Prints the C table that embeds the given catalogue files, data/GROUP/NAME.shock.
set -eu
echo '#include "trusted/lang/catalogue.h"'
echo 'const catalogue_entry catalogue_entries[] = {'
for file in "$@"; do
    printf '{"%s", "%s", (const char *)(const unsigned char[]){\n' \
        "$(basename "$(dirname "$file")")" "$(basename "$file" .shock)"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0}},'
done
echo '{0, 0, 0}};'
