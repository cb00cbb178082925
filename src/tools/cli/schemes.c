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

typedef enum { SCALAR, SYSTEM, FOR_SYSTEMS, BOUNDED, SECTIONS } section;

static const struct {
    const char *key, *heading;
} sections[SECTIONS] = {{"schemes", ""},
                        {"systems", "\nSystems, for `system = NAME`:\n"},
                        {"system_schemes",
                         "\nSchemes for systems, beside those above that hold for vectors as they "
                         "stand:\n"},
                        {"bounded", "\nOn bounded domains:\n"}};

/* The schemes of one system are in a group of its name. */
static section section_of(const catalogue_entry *entry) {
    for (section s = SCALAR; s < BOUNDED; s++)
        if (!strcmp(entry->group, sections[s].key))
            return s;
    return catalogue_find("systems", entry->group) ? FOR_SYSTEMS : BOUNDED;
}

/* The parts of the listing. The last takes every group that the others do not. */
static const struct {
    const char *key, *heading, *groups[5];
} PARTS[] = {{"schemes", NULL, {"schemes"}},
             {"limiters", "Limiters, to call as NAME(upwind, downwind) or NAME(r)", {"limiters"}},
             {"functions", "Functions", {"functions"}},
             {"time", "Time steps", {"time"}},
             {"bounded", "On bounded domains", {"airfoil", "duct", "p_system"}},
             {"systems", "Systems and their schemes", {NULL}}};
enum { PART_COUNT = sizeof PARTS / sizeof *PARTS };

static int part_of(const catalogue_entry *entry) {
    for (int part = 0; part < PART_COUNT; part++)
        for (const char *const *group = PARTS[part].groups; *group; group++)
            if (!strcmp(*group, entry->group))
                return part;
    return PART_COUNT - 1;
}

static void print_part(int part, const json_t *entries) {
    size_t i;
    const json_t *entry;
    if (PARTS[part].heading)
        printf("\n%s:\n", PARTS[part].heading);
    json_array_foreach(entries, i, entry) {
        const char *name = value_string(entry, "name"), *summary = value_string(entry, "summary");
        if (PARTS[part].heading)
            printf("%s/%s: %s\n", value_string(entry, "group"), name, summary);
        else
            printf("%-24s %s\n", name, summary);
    }
}

static void print_catalogue(const cli_call *call) {
    json_t *all = json_object();
    for (int part = 0; part < PART_COUNT; part++) {
        json_t *entries = json_array();
        for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++)
            if (part_of(entry) == part)
                json_array_append_new(entries, entry_json(entry));
        if (!call->json)
            print_part(part, entries);
        json_object_set_new(all, PARTS[part].key, entries);
    }
    if (call->json)
        cli_print_json(all);
    else
        json_decref(all);
}

/* As in a problem file, Lax-Wendroff means lax_wendroff. */
static bool spells(const char *typed, const char *name, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (name[i] !=
            (typed[i] == '-' || typed[i] == ' ' ? '_' : tolower((unsigned char)typed[i])))
            return false;
    return true;
}

/* GROUP/NAME is any entry, and NAME one that is not for a bounded domain. */
static bool names_entry(const char *typed, const catalogue_entry *entry) {
    size_t length = strlen(entry->group);
    if (spells(typed, entry->group, length) && typed[length] == '/')
        typed += length + 1;
    else if (section_of(entry) == BOUNDED)
        return false;
    return spells(typed, entry->name, strlen(entry->name) + 1);
}

static const catalogue_entry *find_entry(const char *typed) {
    for (section s = SCALAR; s < SECTIONS; s++)
        for (const catalogue_entry *entry = catalogue_entries; entry->name; entry++)
            if (section_of(entry) == s && names_entry(typed, entry))
                return entry;
    return NULL;
}

static bool run(cli_call *call, fault *why) {
    if (call->operands.count == 0) {
        print_catalogue(call);
        return true;
    }
    const catalogue_entry *entry = find_entry(call->operands.items[0]);
    if (!entry)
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
