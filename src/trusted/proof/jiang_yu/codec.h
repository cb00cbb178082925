/* Jiang and Yu's method in a certificate. See docs/format/jiang-yu.md. */
#ifndef TRUSTED_PROOF_JIANG_YU_CODEC_H
#define TRUSTED_PROOF_JIANG_YU_CODEC_H

#include "trusted/base/text.h"
#include "trusted/proof/jiang_yu/theorem.h"

#include <jansson.h>

/* Readers take untrusted JSON, and enforce the limits of trusted/proof/jiang_yu/witness.h. Writers
 * return NULL if memory ran out. */
bool jy_setup_read(jy_setup *s, const json_t *setup, fault *why);
/* Rounds the setup's doubles outwards. */
json_t *jy_setup_write(const jy_setup *s);
/* Clear the piece even if this fails. */
bool jy_piece_read(jy_piece *piece, const json_t *record, slong J, fault *why);
json_t *jy_piece_write(const jy_piece *piece);

/* The theorem in words. */
void jy_statement(text *out, const jy_theorem *t, const json_t *bounds);

#endif
