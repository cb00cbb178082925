/* The one path from a certificate's bytes to a verdict, for proving, merging and auditing:
 *
 *     open, begin, then (read, decode, check, absorb) for each record, then finish.
 *
 * trusted/check.c takes these steps in a row. The tools run `decode` and `check`, which leave the
 * verifier as it is, on many records at once. */
#ifndef TRUSTED_CERT_VERIFIER_H
#define TRUSTED_CERT_VERIFIER_H

#include "trusted/json/lines.h"
#include "trusted/proof/cautions.h"
#include "trusted/proof/method.h"

/* Starts as {0}. */
typedef struct {
    line_reader reader;
    json_t *header, *trailer;
    const problem *problem;
    unsigned rewritten; /* the flags of problem_rewrite */
    const cert_method *method;
    void *state;
    size_t records; /* absorbed so far */
    size_t blamed;  /* the line at fault, or 0 */
    /* The theorem, once it is finished: as stored, and as generated from the problem and that. */
    proof_result result;
    text statement;
    cautions cautions; /* of a shock on the line */
} verifier;

/* One record on its way, in the method's own types. Starts as {0}. */
typedef struct {
    const cert_method *method;
    void *piece;
    double *summary;
} cert_record;

/* Reads the header, and returns its problem, which the caller frees after verifier_clear. Every
 * byte that the verifier reads also goes to `raw`. */
problem *verifier_open(verifier *v, FILE *stream, byte_sink raw, fault *why);
/* Checks the hypotheses and the setup. The context outlives the verifier. */
bool verifier_begin(verifier *v, const context *ctx, fault *why);
/* Reads a record's line. If it is the last line, keeps it as the trailer and sets *end. */
bool verifier_read(text *line, bool *end, verifier *v, fault *why);
/* Clear the record even if this fails. */
bool verifier_decode(cert_record *r, const verifier *v, const text *line, fault *why);
/* Checks a decoded record on its own, and fills in its summary. */
bool verifier_check(cert_record *r, const verifier *v, fault *why);
/* Takes the checked records, in the order of the file. */
bool verifier_absorb(verifier *v, const cert_record *r, fault *why);
/* Demands that the records prove all that the trailer says. Only then states the theorem. */
bool verifier_finish(verifier *v, fault *why);
/* States what the trailer claims, in place of all steps after `begin`. It proves nothing. */
bool verifier_skim(verifier *v, fault *why);
/* Words the failure of a step as a verdict on the certificate. */
void verifier_explain(fault *why, const verifier *v);
void verifier_clear(verifier *v);
void record_clear(cert_record *r);

/* How many doubles a summary has. */
static inline size_t summary_length(const cert_method *method) {
    return method->summary_size / sizeof(double);
}

/* Appends a statement, and under it a table of the method, the count and the bounds. */
void theorem_describe(text *out, const char *statement, const cert_method *method,
                      const proof_result *result);

#endif
