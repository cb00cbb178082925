/* The one option parser. */
#include "tools/cli/cli.h"

#include "system/file.h"
#include "tools/api/prove.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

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

static bool read_option(cli_args *args, int *position, fault *why) {
    const char *word = args->argv[*position], *value = NULL;
    const cli_option *o = match(&value, args->command, word);
    if (!o)
        return fault_set(why, FAULT_INPUT, "unknown option %s", word);
    if (!o->value && value)
        return fault_set(why, FAULT_INPUT, "--%s takes no value", o->name);
    if (o->value && !value) {
        if (*position + 1 == args->argc)
            return fault_set(why, FAULT_INPUT, "--%s needs a value", o->name);
        value = args->argv[++*position];
    }
    cli_list *list = &args->values[o - args->command->options];
    if (list->count && o->value && !strstr(o->value, "..."))
        return fault_set(why, FAULT_INPUT, "--%s is given twice", o->name);
    return append(list, value ? value : "", args->argc, why);
}

static bool count_operands(const cli_args *args, fault *why) {
    const cli_command *command = args->command;
    if (args->operands.count < command->least)
        return fault_set(why, FAULT_INPUT, "%s needs %s", command->name, command->operands);
    if (args->operands.count > command->most)
        return fault_set(why, FAULT_INPUT, "unexpected argument %s",
                         args->operands.items[command->most]);
    return true;
}

bool cli_parse(cli_args *args, const cli_command *command, int argc, char **argv, int first,
               fault *why) {
    *args = (cli_args){.command = command, .argc = argc, .argv = argv};
    args->values = calloc(option_count(command) + 1, sizeof *args->values);
    bool ok = args->values || fault_memory(why), options = true;
    /* Goes on after an error, to learn whether that should be told as JSON. */
    for (int i = first; i < argc; i++) {
        const char *word = argv[i];
        if (!options || word[0] != '-' || !word[1])
            ok = ok && append(&args->operands, word, argc, why);
        else if (!strcmp(word, "--"))
            options = false;
        else if (!strcmp(word, "--json"))
            args->json = true;
        else if (!strcmp(word, "--help") || !strcmp(word, "-h"))
            args->help = true;
        else if (!strcmp(word, "--version"))
            args->version = true;
        else
            ok = ok && read_option(args, &i, why);
    }
    return args->help || args->version || (ok && count_operands(args, why));
}

void cli_args_clear(cli_args *args) {
    for (size_t i = 0; args->values && i < option_count(args->command); i++)
        free(args->values[i].items);
    free(args->values);
    free(args->operands.items);
}

cli_list cli_values(const cli_args *args, const char *name) {
    for (size_t i = 0; i < option_count(args->command); i++)
        if (!strcmp(args->command->options[i].name, name))
            return args->values[i];
    return (cli_list){0};
}

const char *cli_value(const cli_args *args, const char *name) {
    cli_list list = cli_values(args, name);
    return list.count ? list.items[0] : NULL;
}

bool cli_flag(const cli_args *args, const char *name) {
    return cli_values(args, name).count > 0;
}

bool cli_integer(long *out, const cli_args *args, const char *name, long least, long most,
                 fault *why) {
    const char *value = cli_value(args, name);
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

bool cli_spare_input(const char *output, const char *input, fault *why) {
    return file_spare(output, input, why);
}

bool cli_problem(problem **out, const cli_args *args, fault *why) {
    const char *path = cli_value(args, "problem");
    cli_list settings = cli_values(args, "set");
    *out = path ? problem_load(path, settings.items, settings.count, why) : NULL;
    if (!path && settings.count)
        return fault_set(why, FAULT_INPUT, "--set needs --problem");
    return !path || *out;
}
