#include "cli/cli.h"
#include "lang/catalogue.h"

#include <string.h>

/* An entry's first line is a comment that says what it is. */
static json_t *entry_json(const catalogue_entry *entry) {
    const char *summary = entry->text + strspn(entry->text, "# ");
    return json_pack("{ss ss ss% ss}", "name", entry->name, "group", entry->group, "summary",
                     summary, strcspn(summary, "\n"), "formula", entry->text);
}

static void list(json_t *all, bool print, bool schemes) {
    const char *group = "schemes";
    for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++) {
        if (schemes != !strcmp(entry->group, "schemes"))
            continue;
        json_t *item = entry_json(entry);
        if (print && strcmp(group, entry->group) != 0)
            printf("\nFor %s:\n", entry->group);
        if (print)
            printf("%-24s %s\n", entry->name, json_string_value(json_object_get(item, "summary")));
        group = entry->group;
        json_array_append_new(all, item);
    }
}

static int print_catalogue(const cli_args *args) {
    json_t *schemes = json_array(), *others = json_array();
    list(schemes, !args->json, true);
    list(others, !args->json, false);
    json_t *out = json_pack("{so so}", "schemes", schemes, "bounded", others);
    if (args->json)
        cli_print_json(out);
    else
        json_decref(out);
    return 0;
}

static int run(const cli_args *args) {
    if (args->operands.count == 0)
        return print_catalogue(args);
    fault why;
    const catalogue_entry *entry = LOOKUP;
    if (!entry)
        return cli_fail(args, &why);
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
