/* Certificates with one value changed. */
#ifndef SUPPORT_TAMPER_H
#define SUPPORT_TAMPER_H

#include "support/proofs.h"

typedef struct {
    long line;
    const char *path;   /* keys and indices, with dots between them */
    const char *value;  /* JSON with ' for "; NULL removes the key, or the line if the path is "" */
    const char *reason; /* part of the refusal */
} tampering;

/* From JSON with ' for ". The caller releases it. */
json_t *json_from(const char *value);
/* Returns the path of a changed copy, which the next call replaces. */
const char *tampered(const char *certificate, long line, const char *path, const char *value);
/* Demands that each change, on its own, makes the certificate invalid for its reason. */
void assert_tamperings(const char *certificate, const tampering *list, size_t count);

#endif
