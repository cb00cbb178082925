/* What libFuzzer calls. Random bytes seldom get past a parser, so most mutations change a number
 * and keep the syntax. */
#include "fuzz/targets.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef TARGET
#define TARGET fuzz_problem
#endif

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fault why;
    TARGET((const char *)data, size, &why);
    return 0;
}

/* Limits of the formats and of the machine's numbers, and formulas that are hard to evaluate. */
static const char *const extremes =
    "0 1 2 3 7 16 53 64 400 512 1000 1024 4096 20000 65536 1000000 1048576 100000000 1000000000 "
    "2147483647 4294967296 9007199254740992 4611686018427387904 9223372036854775807 "
    "9223372036854775808 0.5 1/2 1/3 1/64 1/0 1e15 1e-15 1e154 1e300 1e-300 1e308 5e-324 1e2400 "
    "1e-2400 1e9999 1.0000000000000000000000001 pi sqrt(2) sqrt(-1) log(0) exp(1000) exp(-1000) "
    "exp(exp(40)) exp(-exp(40)) exp(exp(exp(9))) sin(exp(1000)) sin(pi) (pi-pi) 9^999 sonic "
    "lambda u_minus u a x abs(u) sqrt(u) exp(u) sin(u) u^999 max(a,b) min(u,0) f''(u) ";

static size_t below(size_t bound, unsigned *seed) {
    return (size_t)rand_r(seed) % bound;
}

static bool starts_number(const uint8_t *data, size_t i, bool setting) {
    if (!isdigit(data[i]) || i < 2 || isdigit(data[i - 1]))
        return false;
    return !setting || memchr(data + i - 2, ':', 2) || memchr(data + i - 2, '=', 2);
}

/* The start of a random number, or 0. Half are settings, which long arrays would crowd out. */
static size_t pick_number(const uint8_t *data, size_t size, unsigned *seed) {
    bool setting = below(2, seed);
    size_t chosen = 0;
    for (size_t i = 0, seen = 0; i < size; i++)
        if (starts_number(data, i, setting) && !below(++seen, seed))
            chosen = i;
    return chosen;
}

static size_t new_number(char out[64], unsigned long long old, unsigned *seed) {
    const unsigned long long near[] = {old + 1, old - (old > 0), old * 2, old / 2, old * 1000};
    const char *sign = below(8, seed) ? "" : "-";
    if (below(3, seed) == 0)
        return (size_t)snprintf(out, 64, "%s%llu", sign, near[below(5, seed)]);
    const char *word = extremes;
    for (size_t i = 0, seen = 1; extremes[i + 1]; i++)
        if (extremes[i] == ' ' && !below(++seen, seed))
            word = extremes + i + 1;
    return (size_t)snprintf(out, 64, "%s%.*s", sign, (int)strcspn(word, " "), word);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    bool mostly_numbers = TARGET == fuzz_certificate;
    size_t start = below(5, &seed) < (mostly_numbers ? 4 : 1) ? pick_number(data, size, &seed) : 0;
    if (!start)
        return LLVMFuzzerMutate(data, size, room);
    size_t end = start;
    unsigned long long old = 0;
    while (end < size && isdigit(data[end]))
        old = old * 10 + (unsigned)(data[end++] - '0');
    if (below(2, &seed))
        while (end < size && data[end] && strchr("0123456789./e-", data[end]))
            end++;
    char number[64];
    size_t length = new_number(number, old, &seed);
    if (start + length + size - end > room)
        return size;
    memmove(data + start + length, data + end, size - end);
    memcpy(data + start, number, length);
    return start + length + size - end;
}
