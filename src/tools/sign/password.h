/* The first line of a file as a password, however an editor saved it. */
#ifndef TOOLS_SIGN_PASSWORD_H
#define TOOLS_SIGN_PASSWORD_H

#include "tools/sign/keys.h"

/* Fills in the readings that a password_source gives: the line in UTF-8; its bytes as they stand,
 * which may have locked a key too; and the first line that is not blank, without the blanks around
 * it and with stray bytes as Latin-1. One that repeats an earlier one is left empty. */
bool password_read(char *readings, int descriptor, fault *why);

#endif
