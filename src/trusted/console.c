#include "trusted/console.h"

#include "trusted/base/numbers.h"

#include <stdlib.h>
#include <unistd.h>

static void *or_exit(void *block, size_t size) {
    if (block || !size)
        return block;
    fputs("shockcert: out of memory\n", stderr);
    _exit(EXIT_TROUBLE);
}

static void *allocate(size_t size) {
    return or_exit(malloc(size), size);
}

static void *allocate_zeros(size_t count, size_t size) {
    return or_exit(calloc(count, size), count && size);
}

static void *resize(void *block, size_t size) {
    return or_exit(realloc(block, size), size);
}

static void *resize_for_gmp(void *block, size_t old_size, size_t size) {
    (void)old_size;
    return resize(block, size);
}

void console_exit_when_memory_ends(void) {
    mp_set_memory_functions(allocate, resize_for_gmp, NULL);
    __flint_set_memory_functions(allocate, allocate_zeros, resize, free);
}

void console_print(FILE *stream, const char *string) {
    while (*string) {
        size_t plain = 0;
        while (string[plain] == '\n' ||
               ((unsigned char)string[plain] >= ' ' && string[plain] != 127))
            plain++;
        fwrite(string, 1, plain, stream);
        string += plain;
        if (*string) {
            fputc(*string == '\t' ? ' ' : '?', stream);
            string++;
        }
    }
}
