#!/bin/sh
# Password-protected keys at minisign's real cost (1 GiB and seconds for each use), both ways.
set -eu
shockcert=$(realpath "${SHOCKCERT:-build/shockcert}")
problem=$(realpath tests/fixtures/v1/shock.shock)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
echo 'open sesame' >password

cat password password | minisign -G -p theirs.pub -s theirs.key >/dev/null
"$shockcert" prove "$problem" -o a.cert --key theirs.key --password-file password >/dev/null
minisign -V -p theirs.pub -m a.cert

"$shockcert" keygen -p ours.pub -s ours.key --password <password
minisign -S -s ours.key -m a.cert <password >/dev/null
"$shockcert" audit a.cert --pubkey ours.pub --json | grep -q '"signature": "trusted"'
