/* The first line of a certificate or a shard. */
#ifndef TRUSTED_CERT_HEADER_H
#define TRUSTED_CERT_HEADER_H

#include "trusted/proof/method.h"

enum { FORMAT_VERSION = 1 };
#define CERTIFICATE_FORMAT "shockcert"
#define SHARD_FORMAT "shockcert-shard"

bool header_is(const json_t *header, const char *format);
/* Checks the format, the version, and the types of the fields that both formats have. */
bool header_check(const json_t *header, const char *format, fault *why);
/* The problem in a checked header, whose method is then known to be the header's. */
problem *header_problem(const json_t *header, fault *why);

#endif
