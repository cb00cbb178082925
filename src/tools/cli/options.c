/* The one option parser. */
#include "tools/cli/cli.h"

#include "trusted/base/decimal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TIMEOUT = 100000000 };

static size_t option_count(const cli_command *command) {
    size_t count = 0;
    while (command->options && command->options[count].name)
        count++;
    return count;
}

static bool append(cli_list *list, const char *item, int most, fault *why) {
    if (!list->items)
        list->items = calloc((size_t)most, sizeof *list->items);
    if (!list->items)
        return fault_memory(why);
    list->items[list->count++] = item;
    return true;
}

/* The option that `word` names, and the value joined to it as in --jobs=2 or -j2, if any. */
static const cli_option *match(const char **joined, const cli_command *command, const char *word) {
    size_t length = strcspn(word + 2, "=");
    for (const cli_option *o = command->options; o && o->name; o++) {
        if (word[1] == o->letter) {
            *joined = word[2] ? word + 2 : NULL;
            return o;
        }
        if (word[1] == '-' && strlen(o->name) == length && !strncmp(word + 2, o->name, length)) {
            *joined = word[2 + length] ? word + 3 + length : NULL;
            return o;
        }
    }
    return NULL;
}

static bool read_option(cli_call *call, int *position, fault *why) {
    const char *word = call->argv[*position], *value = NULL;
    const cli_option *o = match(&value, call->command, word);
    if (!o)
        return fault_set(why, FAULT_INPUT, "unknown option %s", word);
    if (!o->value && value)
        return fault_set(why, FAULT_INPUT, "--%s takes no value", o->name);
    if (o->value && !value) {
        if (*position + 1 == call->argc)
            return fault_set(why, FAULT_INPUT, "--%s needs a value", o->name);
        value = call->argv[++*position];
    }
    cli_list *list = &call->values[o - call->command->options];
    if (list->count && o->value && !strstr(o->value, "..."))
        return fault_set(why, FAULT_INPUT, "--%s is given twice", o->name);
    return append(list, value ? value : "", call->argc, why);
}

static bool count_operands(const cli_call *call, fault *why) {
    const cli_command *command = call->command;
    if (call->operands.count < command->least)
        return fault_set(why, FAULT_INPUT, "%s needs %s", command->name, command->operands);
    if (call->operands.count > command->most)
        return fault_set(why, FAULT_INPUT, "unexpected argument %s",
                         call->operands.items[command->most]);
    return true;
}

bool cli_parse(cli_call *call, const cli_command *command, int argc, char **argv, int first,
               fault *why) {
    *call = (cli_call){.command = command, .argc = argc, .argv = argv};
    call->values = calloc(option_count(command) + 1, sizeof *call->values);
    bool ok = call->values || fault_memory(why), options = true;
    /* Goes on after an error, to learn whether that should be told as JSON. */
    for (int i = first; i < argc; i++) {
        const char *word = argv[i];
        if (!options || word[0] != '-' || !word[1])
            ok = ok && append(&call->operands, word, argc, why);
        else if (!strcmp(word, "--"))
            options = false;
        else if (!strcmp(word, "--json"))
            call->json = true;
        else if (!strcmp(word, "--help") || !strcmp(word, "-h"))
            call->help = true;
        else if (!strcmp(word, "--version"))
            call->version = true;
        else
            ok = ok && read_option(call, &i, why);
    }
    return call->help || call->version || (ok && count_operands(call, why));
}

void cli_options_clear(cli_call *call) {
    for (size_t i = 0; call->values && i < option_count(call->command); i++)
        free(call->values[i].items);
    free(call->values);
    free(call->operands.items);
}

cli_list cli_values(const cli_call *call, const char *name) {
    for (size_t i = 0; i < option_count(call->command); i++)
        if (!strcmp(call->command->options[i].name, name))
            return call->values[i];
    return (cli_list){0};
}

const char *cli_value(const cli_call *call, const char *name) {
    cli_list list = cli_values(call, name);
    return list.count ? list.items[0] : NULL;
}

bool cli_flag(const cli_call *call, const char *name) {
    return cli_values(call, name).count > 0;
}

bool cli_integer(long *out, const cli_call *call, const char *name, long least, long most,
                 fault *why) {
    const char *value = cli_value(call, name);
    if (!value)
        return true;
    char *end = NULL;
    errno = 0;
    long number = strtol(value, &end, 10);
    if (errno || end == value || *end || number < least || number > most)
        return fault_set(why, FAULT_INPUT, "--%s needs a whole number from %ld to %ld, not \"%s\"",
                         name, least, most, value);
    *out = number;
    return true;
}

bool cli_timeout(double *seconds, const cli_call *call, fault *why) {
    const char *value = cli_value(call, "timeout");
    SCOPED(fmpq, exact);
    bool ok = !value || (rational_parse(exact, value) && fmpq_sgn(exact) > 0 &&
                         fmpq_cmp_ui(exact, LONGEST_TIMEOUT) <= 0);
    *seconds = ok ? fmpq_get_d(exact) : 0;
    return ok || fault_set(why, FAULT_INPUT,
                           "--timeout needs a number of seconds above 0 and up to %d, not \"%s\"",
                           LONGEST_TIMEOUT, value);
}

bool cli_forbid(const cli_call *call, const char *const *names, const char *complaint, fault *why) {
    for (; *names; names++)
        if (cli_flag(call, *names))
            return fault_set(why, FAULT_INPUT, "--%s %s", *names, complaint);
    return true;
}
