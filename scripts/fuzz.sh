#!/bin/bash
# Runs libFuzzer under ASan and UBSan, on one target or on each in turn. The corpus grows in
# build/fuzz/TARGET-corpus, and an input that fails is saved as build/fuzz/TARGET-KIND-HASH.
# Usage: scripts/fuzz.sh [problem|certificate|keys|all] [SECONDS] [LIBFUZZER_OPTION]...
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${2:-600} folder=build/fuzz
case ${1:-all} in
all) targets=(problem certificate keys) ;;
problem | certificate | keys) targets=("$1") ;;
*) sed -n 's/^# Usage/Usage/p' scripts/fuzz.sh >&2 && exit 2 ;;
esac

seed_problem() {
    cp proofs/*.shock tests/lang/bad/*.shock tests/fuzz/seeds/*.shock "$1"
    for scheme in data/schemes/*.shock; do
        sed '/^scheme/d' proofs/lax-wendroff.shock | cat - "$scheme" >"$1/formula-${scheme##*/}"
    done
    iconv -t UTF-16 proofs/lax-wendroff.shock >"$1/utf-16"
}

# Small proofs, so that a run checks many. Each line is a problem in proofs/ and its changes.
seed_certificate() {
    local words count=0
    while read -ra words; do
        count=$((count + 1))
        build/shockcert prove "proofs/${words[0]}.shock" "${words[@]:1}" --no-sign \
            -o "$1/seed-$count" | sed -n 1p
    done <tests/fuzz/certificate-seeds.txt
}

seed_keys() {
    cp tests/fixtures/v1/*.{pub,minisig} "$1"
    build/shockcert keygen --force -p "$1/public" -s "$1/secret" >/dev/null
    tail -n 1 "$1/secret" | base64 -d >"$1/raw"
}

flags=(-O1 -g '-fsanitize=address,undefined' -fno-sanitize-recover=all)
make -s build/shockcert
# Tracing each comparison would slow the arithmetic several times over.
coverage="-fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp"
make -s BUILD=$folder CC=clang CFLAGS="${flags[*]} $coverage" $folder/internal.a
read -ra project_flags < <(make -s lint-flags)
read -ra libraries <$folder/libs

for target in "${targets[@]}"; do
    clang "${project_flags[@]}" "${flags[@]}" -fsanitize=fuzzer -DTARGET="fuzz_$target" \
        tests/fuzz/{driver,targets}.c $folder/internal.a "${libraries[@]}" -o "$folder/$target"
    mkdir -p "$folder/$target-corpus"
    "seed_$target" "$folder/$target-corpus"
    "$folder/$target" "$folder/$target-corpus" -dict=tests/fuzz/dictionary.txt -max_len=16384 \
        -max_total_time="$seconds" -timeout=30 -malloc_limit_mb=1000 -print_final_stats=1 \
        -artifact_prefix="$folder/$target-" "${@:3}"
done
