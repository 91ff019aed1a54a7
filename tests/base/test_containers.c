/* Lists, maps, the spool and the list of diagnostics. */
#include <stdlib.h>

#include "base/arena.h"
#include "base/map.h"
#include "base/spool.h"
#include "base/value.h"
#include "support/support.h"

enum { MANY = 20000 };

START_TEST(lists_and_maps_keep_all_that_they_are_given)
{
    pcf_arena arena = {0};
    PCF_LIST(char *) names = {0};
    pcf_namemap by_name = {0};
    pcf_idset ids = {0};
    bool kept = true;
    for (int i = 0; i < MANY; i++)
        kept = kept && PCF_PUSH(&arena, names, pcf_arena_printf(&arena, "name%d", i)) &&
               pcf_namemap_put(&by_name, names.at[i], names.at[i]) && pcf_idset_add(&ids, i / 2);
    ck_assert(kept);
    ck_assert_str_eq(pcf_namemap_get(&by_name, "NAME1234"), "name1234");
    ck_assert_ptr_null(pcf_namemap_get(&by_name, "name"));
    ck_assert_uint_eq(ids.count, MANY / 2 - 1);
    ck_assert(ids.at[4] == 5 && pcf_idset_has(&ids, 5) && !pcf_idset_has(&ids, 0));
    pcf_idset_free(&ids);
    pcf_namemap_free(&by_name);
    pcf_arena_free(&arena);
}
END_TEST

START_TEST(a_spool_reads_back_in_order_and_by_position)
{
    static char large[200000];
    pcf_spool spool = {0};
    pcf_spool_reader reader = {.spool = &spool};
    uint64_t middle = 0;
    for (int i = 0; i < MANY; i++) {
        const pcf_value row[] = {pcf_int(i), pcf_bytes(PCF_BLOB, large, i % 5000 ? 3 : sizeof large), pcf_null()};
        middle = i == MANY / 2 ? pcf_spool_size(&spool) : middle;
        ck_assert(pcf_spool_append(&spool, row, PCF_COUNT(row), diags) == PCF_OK);
    }
    pcf_value row[4];
    int count = 0;
    for (; !pcf_spool_at_end(&reader); count++)
        ck_assert(pcf_spool_read(&reader, row, 4, diags) == PCF_OK && row[0].integer == count &&
                  row[3].type == PCF_NULL);
    ck_assert_int_eq(count, MANY);
    reader.position = middle;
    assert_ok(pcf_spool_read(&reader, row, 2, diags));
    ck_assert(row[0].integer == MANY / 2 && row[1].size == sizeof large);
    pcf_spool_reader_free(&reader);
    pcf_spool_free(&spool);
}
END_TEST

START_TEST(a_spool_without_a_temporary_folder_says_so)
{
    static char large[200000];
    pcf_spool spool = {0};
    setenv("TMPDIR", "missing", 1);
    assert_status(pcf_spool_append(&spool, (pcf_value[]){pcf_bytes(PCF_BLOB, large, sizeof large)}, 1, diags),
                  PCF_ERR_IO);
    assert_contains(diag_text(), "TMPDIR");
    pcf_spool_free(&spool);
}
END_TEST

START_TEST(a_diagnostic_shows_its_place)
{
    pcf_error(diags, PCF_DIAG_CYCLE,
              &(pcf_place){.file = "a.yaml", .line = 2, .column = 4, .excerpt = "é\t\x1bz: 1\nnext"}, "bad %s", "\a");
    pcf_hint_name(diags, "x");
    pcf_warn(diags, PCF_DIAG_OUTLIERS, &(pcf_place){.entity = "e", .row = 3, .attribute = "a", .value = "v\n"}, "odd");
    ck_assert_str_eq(diag_text(), "a.yaml:2:4: error[cycle]: bad \\x07\n"
                                  "    2 | é \\x1bz: 1\n"
                                  "      |       ^\n"
                                  "  hint: did you mean 'x'?\n"
                                  "warning[outliers]: odd\n"
                                  "  at entity 'e', row 3, attribute 'a', value 'v\\n'\n");
}
END_TEST

START_TEST(many_of_one_code_do_not_drown_another)
{
    for (int i = 0; i < 500; i++)
        pcf_warn(diags, PCF_DIAG_OUTLIERS, NULL, "again");
    pcf_error(diags, PCF_DIAG_CYCLE, NULL, "once");
    assert_diag("cycle");
    assert_contains(diag_text(), "480 more warnings not shown");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("containers");
    TCase *tcase = test_case(suite, "containers");
    tcase_add_test(tcase, lists_and_maps_keep_all_that_they_are_given);
    tcase_add_test(tcase, a_spool_reads_back_in_order_and_by_position);
    tcase_add_test(tcase, a_spool_without_a_temporary_folder_says_so);
    tcase_add_test(tcase, a_diagnostic_shows_its_place);
    tcase_add_test(tcase, many_of_one_code_do_not_drown_another);
    return suite;
}
