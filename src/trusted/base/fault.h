/* Errors. A function that can fail returns false or NULL and describes why in a fault. */
#ifndef TRUSTED_BASE_FAULT_H
#define TRUSTED_BASE_FAULT_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    FAULT_NONE,
    FAULT_REFUSED,  /* not proved, or an invalid certificate: exit 1 */
    FAULT_INPUT,    /* bad usage or a bad problem file: exit 2 */
    FAULT_SYSTEM,   /* I/O or memory: exit 2 */
    FAULT_CANCELLED /* the caller asked to stop: exit 2 */
} fault_kind;

typedef struct {
    fault_kind kind;
    char message[2048];
    unsigned findings; /* flags for a caller that gives advice; a new fault has none */
} fault;

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, format_index + 1)))

void fault_write(fault *why, fault_kind kind, const char *format, ...) PRINTF_LIKE(3);
void fault_prepend(fault *why, const char *format, ...) PRINTF_LIKE(2);
void fault_append(fault *why, const char *format, ...) PRINTF_LIKE(2);

static inline bool fault_false(void) {
    return false;
}

/* These evaluate to false, so that `return fault_refuse(why, ...)` ends a function. */
#define fault_set(why, kind, ...) (fault_write(why, kind, __VA_ARGS__), fault_false())
#define fault_refuse(why, ...) fault_set(why, FAULT_REFUSED, __VA_ARGS__)
#define fault_memory(why) fault_set(why, FAULT_SYSTEM, "out of memory")

#endif
