#include "support/harness.h"
#include "system/json.h"
#include "trusted/json/fields.h"

#include <string.h>

/* Reads an object that has one field of each kind. */
static bool read_sample(const json_t *object, fault *why) {
    static const char *const words[] = {"left", "right", NULL};
    slong count = 0, pair[2] = {0};
    int side = 0;
    bool flag = false;
    fmpq_t ratio;
    fmpq_init(ratio);
    bool ok = fields_only(object, "count ratio pair side flag", why) &&
              field_integer(&count, object, "count", 1, 9, why) &&
              field_rational(ratio, object, "ratio", why) &&
              field_integers(pair, object, "pair", 2, 5, why) &&
              field_word(&side, object, "side", words, why) &&
              field_boolean(&flag, object, "flag", why);
    if (ok) {
        json_t *again = json_pack("{sI so so ss sb}", "count", (json_int_t)count, "ratio",
                                  field_of_rational(ratio), "pair", field_of_integers(pair, 2),
                                  "side", words[side], "flag", flag);
        assert_true(json_equal(again, object));
        json_decref(again);
    }
    fmpq_clear(ratio);
    return ok;
}

static void each_defect_is_named(void **state) {
    (void)state;
    static const struct {
        const char *key, *value, *complaint;
    } cases[] = {{"count", "1", NULL},
                 {"count", "9", NULL},
                 {"count", "0", "too small"},
                 {"count", "10", "too large: the limit is 9"},
                 {"count", "2.0", "not an integer"},
                 {"count", NULL, "\"count\" is missing"},
                 {"coun", "1", "unknown field"},
                 {"count ratio", "1", "unknown field"},
                 {"", "1", "unknown field"},
                 {"ratio", "0.5", "not a string"},
                 {"ratio", "\"nan\"", "not a number"},
                 {"ratio", "\"1/0\"", "not a number"},
                 {"ratio", "\"1e9999\"", "too large"},
                 {"ratio", "\"1e-99999999999999999999\"", "too large: the limit is 8192 bits"},
                 {"pair", "[1]", "too short"},
                 {"pair", "[1,2,3]", "too large"},
                 {"pair", "[1,-6]", "in \"pair\""},
                 {"side", "\"up\"", "cannot be"},
                 {"flag", "false", NULL},
                 {"flag", "0", "true or false"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *object = json_pack("{si ss s[ii] ss sb}", "count", 3, "ratio", "-2/5", "pair", -5,
                                   5, "side", "right", "flag", 1);
        json_object_del(object, cases[i].key);
        if (cases[i].value)
            json_object_set_new(object, cases[i].key,
                                json_loads(cases[i].value, JSON_DECODE_ANY, NULL));
        fault why;
        assert_int_equal(read_sample(object, &why), !cases[i].complaint);
        if (cases[i].complaint) {
            assert_contains(why.message, cases[i].complaint);
            assert_int_equal(why.kind, FAULT_REFUSED);
        }
        json_decref(object);
    }
}

static void any_bytes_become_text(void **state) {
    (void)state;
    json_t *valid = field_of_text("caf\xc3\xa9"), *legacy = field_of_text("caf\xe9");
    assert_string_equal(json_string_value(valid), "caf\xc3\xa9");
    assert_string_equal(json_string_value(legacy), "caf?");
    json_decref(valid);
    json_decref(legacy);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_defect_is_named),
                                       cmocka_unit_test(any_bytes_become_text)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
