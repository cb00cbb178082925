/* Each target feeds any bytes to one reader, and aborts if the reader breaks a promise. It returns
 * whether the bytes were accepted, with the reason if not. */
#ifndef FUZZ_TARGETS_H
#define FUZZ_TARGETS_H

#include "trusted/base/fault.h"

typedef bool fuzz_target(const char *bytes, size_t length, fault *why);

/* The parser, the round trip through the canonical text, and the exact hypotheses. */
fuzz_target fuzz_problem;
/* An audit, and the enclosures that `eval` takes from it. A long check is cancelled. */
fuzz_target fuzz_certificate;
/* The readers of public keys, secret keys and signatures. */
fuzz_target fuzz_keys;

#endif
