#ifndef TOOLS_CLI_MEMORY_H
#define TOOLS_CLI_MEMORY_H

/* From now on, a failed allocation in GMP or FLINT ends the program with a message and status 2. */
void cli_exit_when_memory_ends(void);

#endif
