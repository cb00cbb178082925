/* Certificates written by hand, and read one step at a time, so that a refusal is seen to come
 * from the step that owes it. JSON is written with ' for ". */
#ifndef SUPPORT_OPENED_H
#define SUPPORT_OPENED_H

#include "support/tamper.h"
#include "trusted/cert/verifier.h"

/* Writes a certificate of a problem's text, with one record and a trailer that claims nothing.
 * Returns its path, which the next call reuses. */
const char *handwritten(const char *contents, const char *method, const char *setup,
                        const char *record);

typedef struct {
    context ctx;
    FILE *stream;
    problem *problem;
    verifier v;
    cert_record record; /* the first */
    fault why;
} opened;

/* Opens, begins, and decodes the first record, but does not check it. Clear it either way. */
bool opened_init(opened *r, const char *certificate);
void opened_clear(opened *r);

/* Demands that those steps refuse the certificate, with `reason` in the message. */
void assert_unreadable(const char *certificate, const char *reason);
/* Demands that they accept the certificate, and refuse it after any one of the changes. */
void assert_malformed(const char *certificate, const tampering *list, size_t count);

#endif
