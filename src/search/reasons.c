#include "search/reasons.h"

#include <string.h>

/* Characters for all that is not a reason. */
enum { FRAME_LENGTH = 256 };

static bool is_referral(const char *sentence, size_t length) {
    static const char property[] = "--set property=", mass[] = "--set q=";
    return memmem(sentence, length, property, strlen(property)) &&
           !memmem(sentence, length, mass, strlen(mass));
}

void reason_drop_referrals(fault *why) {
    for (char *at = strstr(why->message, ". "); at && *at;) {
        char *end = strstr(at + 1, ". ");
        end = end ? end : strchr(at, '\0');
        if (is_referral(at, (size_t)(end - at)))
            memmove(at, end, strlen(end) + 1);
        else
            at = end;
    }
}

/* Cuts after a sentence if there is one within `room`, else after a word. */
static void append_within(fault *why, const char *reason, size_t room) {
    size_t length = strlen(reason), sentence = 0, word = 0;
    for (size_t i = 1; length > room && i < room; i++)
        if (reason[i] == ' ')
            *(reason[i - 1] == '.' ? &sentence : &word) = i;
    if (length <= room)
        fault_append(why, "%s", reason);
    else
        fault_append(why, "%.*s [...]", (int)(sentence ? sentence : word), reason);
}

static int first_alike(const fault *each, int rank) {
    int first = 0;
    while (each[first].kind == FAULT_NONE || strcmp(each[first].message, each[rank].message) != 0)
        first++;
    return first;
}

/* The length to which the distinct reasons must be cut, to fit in `room` together. */
static size_t longest_that_fits(const fault *each, size_t room) {
    for (size_t most = room;; most--) {
        size_t total = 0;
        for (int rank = 0; rank < PROPERTY_RANKS; rank++)
            if (each[rank].kind != FAULT_NONE && first_alike(each, rank) == rank)
                total += strnlen(each[rank].message, most);
        if (total <= room)
            return most;
    }
}

void reasons_join(fault *why, const fault each[PROPERTY_RANKS]) {
    fault brief[PROPERTY_RANKS];
    fault_kind kind = FAULT_INPUT;
    for (int rank = 0; rank < PROPERTY_RANKS; rank++) {
        brief[rank] = each[rank];
        reason_drop_referrals(brief + rank);
        kind = each[rank].kind == FAULT_REFUSED ? FAULT_REFUSED : kind;
    }
    size_t most = longest_that_fits(brief, sizeof why->message - FRAME_LENGTH);
    fault_write(why, kind, "no property could be proved.");
    for (int rank = 0; rank < PROPERTY_RANKS; rank++) {
        if (brief[rank].kind == FAULT_NONE || first_alike(brief, rank) != rank)
            continue;
        for (int other = rank; other < PROPERTY_RANKS; other++)
            if (brief[other].kind != FAULT_NONE && first_alike(brief, other) == rank)
                fault_append(why, "%s%s", other == rank ? "\n- " : ", ",
                             PROPERTY_WORDS[RANKED_PROPERTIES[other]]);
        fault_append(why, ": ");
        append_within(why, brief[rank].message, most);
    }
    fault_append(why, "\nAsk for one of them by --set property=NAME to get its full diagnosis");
}
