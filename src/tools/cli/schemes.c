#include "tools/cli/cli.h"
#include "trusted/lang/catalogue.h"

#include <ctype.h>
#include <string.h>

/* An entry's first line is a comment that says what it is. */
static json_t *entry_json(const catalogue_entry *entry) {
    const char *summary = entry->text + strspn(entry->text, "# ");
    return json_pack("{ss ss ss% ss}", "name", entry->name, "group", entry->group, "summary",
                     summary, strcspn(summary, "\n"), "formula", entry->text);
}

static json_t *collect(bool schemes) {
    json_t *all = json_array();
    for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++)
        if (schemes == !strcmp(entry->group, "schemes"))
            json_array_append_new(all, entry_json(entry));
    return all;
}

static const char *field(const json_t *list, size_t index, const char *key) {
    return json_string_value(json_object_get(json_array_get(list, index), key));
}

static int print_catalogue(const cli_args *args) {
    json_t *schemes = collect(true), *others = collect(false);
    if (args->json) {
        cli_print_json(json_pack("{so so}", "schemes", schemes, "bounded", others));
        return 0;
    }
    for (size_t i = 0; i < json_array_size(schemes); i++)
        printf("%-24s %s\n", field(schemes, i, "name"), field(schemes, i, "summary"));
    for (size_t i = 0; i < json_array_size(others); i++)
        printf("%s%s/%s: %s\n", i ? "" : "\nOn bounded domains:\n", field(others, i, "group"),
               field(others, i, "name"), field(others, i, "summary"));
    json_decref(schemes);
    json_decref(others);
    return 0;
}

/* As in a problem file, Lax-Wendroff means lax_wendroff. */
static bool spells(const char *typed, const char *name, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (name[i] !=
            (typed[i] == '-' || typed[i] == ' ' ? '_' : tolower((unsigned char)typed[i])))
            return false;
    return true;
}

/* NAME is a scheme, and GROUP/NAME any entry. */
static bool names_entry(const char *typed, const catalogue_entry *entry) {
    size_t length = strlen(entry->group);
    if (spells(typed, entry->group, length) && typed[length] == '/')
        typed += length + 1;
    else if (strcmp(entry->group, "schemes") != 0)
        return false;
    return spells(typed, entry->name, strlen(entry->name) + 1);
}

static int run(const cli_args *args) {
    if (args->operands.count == 0)
        return print_catalogue(args);
    const catalogue_entry *entry = catalogue_entries;
    while (entry->name && !names_entry(args->operands.items[0], entry))
        entry++;
    if (!entry->name) {
        fault why;
        fault_write(&why, FAULT_INPUT, "the catalogue has no \"%s\"; `shockcert schemes` lists it",
                    args->operands.items[0]);
        return cli_fail(args, &why);
    }
    if (args->json)
        cli_print_json(entry_json(entry));
    else
        fputs(entry->text, stdout);
    return 0;
}

const cli_command schemes_command = {.name = "schemes",
                                     .operands = "[NAME]",
                                     .most = 1,
                                     .summary = "list the catalogue, or print one scheme's formula",
                                     .run = run};
