/* The theorems that a certificate may invoke. */
#ifndef TRUSTED_CERT_METHODS_H
#define TRUSTED_CERT_METHODS_H

#include "trusted/proof/method.h"

/* NULL if there is none of that name. */
const cert_method *cert_method_find(const char *name);
/* Refuses unless a certificate of the problem may invoke the method. */
bool cert_method_suits(const cert_method *method, const problem *pr, fault *why);

#endif
