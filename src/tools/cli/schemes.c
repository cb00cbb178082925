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

static void print_catalogue(const cli_call *call) {
    json_t *schemes = collect(true), *others = collect(false), *entry;
    if (call->json) {
        cli_print_json(json_pack("{so so}", "schemes", schemes, "bounded", others));
        return;
    }
    size_t i;
    json_array_foreach(schemes, i, entry) {
        printf("%-24s %s\n", value_string(entry, "name"), value_string(entry, "summary"));
    }
    json_array_foreach(others, i, entry) {
        printf("%s%s/%s: %s\n", i ? "" : "\nOn bounded domains:\n", value_string(entry, "group"),
               value_string(entry, "name"), value_string(entry, "summary"));
    }
    json_decref(schemes);
    json_decref(others);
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

static bool run(cli_call *call, fault *why) {
    if (call->operands.count == 0) {
        print_catalogue(call);
        return true;
    }
    const catalogue_entry *entry = catalogue_entries;
    while (entry->name && !names_entry(call->operands.items[0], entry))
        entry++;
    if (!entry->name)
        return fault_set(why, FAULT_INPUT,
                         "the catalogue has no \"%s\"; `shockcert schemes` lists it",
                         call->operands.items[0]);
    if (call->json)
        cli_print_json(entry_json(entry));
    else
        fputs(entry->text, stdout);
    return true;
}

const cli_command schemes_command = {.name = "schemes",
                                     .operands = "[NAME]",
                                     .most = 1,
                                     .summary = "list the catalogue, or print one scheme's formula",
                                     .run = run};
