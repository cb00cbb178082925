/* What both programs need, and the library must not do. */
#ifndef TRUSTED_CONSOLE_H
#define TRUSTED_CONSOLE_H

#include <stdio.h>

enum { EXIT_REFUSED = 1, EXIT_TROUBLE = 2 };

/* GMP and FLINT cannot return when memory runs out, and would abort. After this call the program
 * says so, and ends with EXIT_TROUBLE. */
void console_exit_when_memory_ends(void);
/* Prints text from a file, without the control characters that could forge other output. */
void console_print(FILE *stream, const char *string);

#endif
