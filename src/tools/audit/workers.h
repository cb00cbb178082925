/* Records checked in child processes, which may run on other machines. They are trusted as this
 * process is. Each gets the header and then one record at a time, and answers each line. */
#ifndef TOOLS_AUDIT_WORKERS_H
#define TOOLS_AUDIT_WORKERS_H

#include "trusted/cert/verifier.h"

typedef struct {
    int count;
    const char *const *command; /* NULL-ended; must end up in workers_serve */
} worker_team;

typedef struct worker_pool worker_pool;

/* A process starts when it is first needed. NULL if memory ran out. */
worker_pool *workers_new(const worker_team *team, const json_t *header);
/* Waits for the processes to end. Accepts NULL. */
void workers_free(worker_pool *pool);
/* As verifier_check, for the record that was decoded from `line`. Different workers may be called
 * at the same time. */
bool workers_check(cert_record *r, worker_pool *pool, int index, const text *line, fault *why);

/* The child's side: answers until the input ends. */
bool workers_serve(FILE *input, FILE *output, const context *ctx, fault *why);

#endif
