/* The segment theorem in words. */
#ifndef CERT_SEGMENTS_STATEMENT_H
#define CERT_SEGMENTS_STATEMENT_H

#include "cert/method.h"
#include "check/segments/piece.h"

void segments_statement(text *out, const segment_setup *setup, const json_t *bounds);

#endif
