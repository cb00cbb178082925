#include "tools/batch/site.h"

#include "tools/batch/command.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_ARRAY_SIZE = 1001 };

static char *site_config(void) {
    return command_output((const char *[]){"scontrol", "show", "config", NULL}, NULL, &(fault){0});
}

static long number_after(const char *config, const char *key, long otherwise) {
    const char *at = config ? strstr(config, key) : NULL;
    return at ? strtol(at + strlen(key) + strspn(at + strlen(key), " ="), NULL, 10) : otherwise;
}

long site_array_size(void) {
    char *config = site_config();
    long size = number_after(config, "MaxArraySize", DEFAULT_ARRAY_SIZE);
    long tasks = number_after(config, "max_array_tasks", size);
    free(config);
    return tasks < size ? tasks : size;
}

double site_default_memory(long cores) {
    char *config = site_config();
    const char *shared = config ? strstr(config, "SelectTypeParameters") : NULL;
    double memory = shared && !memmem(shared, strcspn(shared, "\n"), "MEMORY", strlen("MEMORY"))
                        ? INFINITY
                        : fmax((double)number_after(config, "DefMemPerNode", 0),
                               (double)number_after(config, "DefMemPerCPU", 0) * (double)cores);
    free(config);
    return memory;
}

double site_mebibytes(const char *size) {
    static const char units[] = "KMGT";
    char *rest = NULL;
    double count = (double)strtoull(size, &rest, 10);
    const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    return count == 0 ? INFINITY : unit ? ldexp(count, 10 * (int)(unit - units - 1)) : count;
}
