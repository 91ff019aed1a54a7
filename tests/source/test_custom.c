/* Loaders that the host program registers. */
#include "base/value.h"
#include "pcf/loader.h"
#include "source/rows.h"

typedef struct ledger {
    int opened, closed;
} ledger;

static pcf_status ledger_open(void **state, pcf_loader *loader)
{
    ck_assert_ptr_null(pcf_loader_option(loader, NULL));
    if (!pcf_loader_option(loader, "site"))
        return pcf_loader_fail(loader, "which site?");
    ((ledger *)*state)->opened++;
    return PCF_OK;
}

static const char *ledger_entity(void *state, size_t index)
{
    (void)state;
    static const char *const names[] = {"Pump",    "offline", "mute",     "twice",     "latin",
                                        "noNames", "noName",  "noValues", "noMessage", NULL};
    return names[index];
}

static pcf_status ledger_read(void *state, const char *entity, pcf_loader *loader)
{
    (void)state;
    if (strcmp(entity, "offline") == 0)
        return pcf_loader_fail(loader, "the ledger is offline");
    if (strcmp(entity, "mute") == 0)
        return PCF_ERR_IO;
    if (strcmp(entity, "noNames") == 0)
        return pcf_loader_add_row(loader, NULL, (pcf_value[]){pcf_int(1)}, 1);
    if (strcmp(entity, "noName") == 0)
        return pcf_loader_add_row(loader, (const char *[]){NULL}, (pcf_value[]){pcf_int(1)}, 1);
    if (strcmp(entity, "noValues") == 0)
        return pcf_loader_add_row(loader, (const char *[]){"id"}, NULL, 1);
    if (strcmp(entity, "noMessage") == 0)
        return pcf_loader_fail(loader, NULL);
    const char *names[] = {"id", strcmp(entity, "twice") == 0 ? "ID" : "site"};
    const char *site = strcmp(entity, "latin") == 0 ? "caf\xE9" : pcf_loader_option(loader, "site");
    pcf_loader_add_row(loader, names, (pcf_value[]){pcf_int(1), pcf_text(site)}, 2);
    pcf_loader_add_row(loader, (const char *[]){"at", "id"},
                       (pcf_value[]){pcf_text(pcf_loader_location(loader)), pcf_int(2)}, 2);
    return PCF_OK;
}

static void ledger_close(void *state)
{
    ((ledger *)state)->closed++;
}

static const struct {
    const char *entity, *expected, *said;
} reads[] = {
    {"pump", "1|north|\n2||books\n", ""},
    {"offline", "!loader-failed", "the ledger is offline"},
    {"mute", "!loader-failed", "and gave no reason"},
    {"twice", "!loader-failed", "twice"},
    {"latin", "!loader-failed", "not UTF-8"},
    {"noNames", "!null-argument", "names"},
    {"noName", "!null-argument", "names"},
    {"noValues", "!null-argument", "values"},
    {"noMessage", "!loader-failed", "and gave no reason"},
    {"pumps", "!missing-entity", "did you mean 'Pump'?"},
};

static pcf_status open_ledger(pcf_source **out, ledger *state, const pcf_source_settings *settings)
{
    static pcf_loader_type type = {.format = "custom-ledger",
                                   .open = ledger_open,
                                   .entity = ledger_entity,
                                   .read = ledger_read,
                                   .close = ledger_close};
    static const pcf_source_host host = {.loaders = &type, .loader_count = 1};
    type.arg = state;
    return pcf_source_open(out, settings, &host, diags);
}

START_TEST(custom_loader_is_read_like_any_other)
{
    pcf_source_settings settings = {.format = "custom-ledger",
                                    .path = "books",
                                    .default_primary_key = NAMES("id"),
                                    .options = {&(pcf_setting){"site", "north"}, 1}};
    ledger state = {0};
    pcf_source *source = NULL;
    assert_ok(open_ledger(&source, &state, &settings));
    ck_assert_str_eq(pcf_source_format(source), "custom-ledger");
    assert_rows(rows_in(source, reads[_i].entity, "#key ; site ; at"), reads[_i].expected);
    assert_contains(diag_text(), reads[_i].said);
    pcf_source_close(source);
    ck_assert(state.opened == 1 && state.closed == 1);
}
END_TEST

START_TEST(a_loader_that_did_not_open_is_not_closed)
{
    ledger state = {0};
    pcf_source *source = NULL;
    assert_status(open_ledger(&source, &state, &(pcf_source_settings){.format = "custom-ledger"}), PCF_ERR_SOURCE);
    assert_contains(diag_text(), "which site?");
    ck_assert_int_eq(state.closed, 0);
}
END_TEST

START_TEST(a_loader_must_be_registered)
{
    assert_rows(rows_of(&(pcf_source_settings){.format = "custom-ledger"}, "pump", "id"), "!unknown-format");
}
END_TEST

START_TEST(a_null_loader_is_refused)
{
    ck_assert_ptr_null(pcf_loader_location(NULL));
    ck_assert_ptr_null(pcf_loader_option(NULL, "site"));
    assert_status(pcf_loader_add_row(NULL, NULL, NULL, 0), PCF_ERR_USAGE);
    assert_status(pcf_loader_fail(NULL, "why"), PCF_ERR_USAGE);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("custom");
    TCase *tests = test_case(suite, "custom");
    tcase_add_loop_test(tests, custom_loader_is_read_like_any_other, 0, PCF_COUNT(reads));
    tcase_add_test(tests, a_loader_that_did_not_open_is_not_closed);
    tcase_add_test(tests, a_loader_must_be_registered);
    tcase_add_test(tests, a_null_loader_is_refused);
    return suite;
}
