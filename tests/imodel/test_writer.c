/* Updating no more of a row than has changed, and finding references through an index. */
#include "imodel/bims.h"
#include "imodel/content/source_aspects.h"
#include "imodel/db.h"
#include "imodel/referrers.h"
#include "imodel/writer.h"

enum { ROOT = 1, SOURCES = 14, DICTIONARY = 16 };

static const char *text_of(pcf_imodel *imodel, const char *select)
{
    const char *text = NULL;
    assert_ok(pcf_db_text(&text, pcf_imodel_arena(imodel), imodel, diags, "%s", select));
    return text;
}

static void amend(pcf_writer *writer, int64_t id, const char *label, const char *code)
{
    const pcf_value *stored = NULL;
    assert_ok(pcf_writer_read(&stored, writer, id, diags));
    assert_ok(pcf_writer_amend(writer, id, stored, (const pcf_value[]){pcf_text(label), pcf_text(code)}, diags));
}

START_TEST(an_update_names_a_column_once_it_has_differed)
{
    static const char *const paths[] = {"UserLabel", "CodeValue"};
    pcf_imodel *imodel = bim_open(PCF_OPEN_WRITE);
    pcf_writer *writer = NULL;
    assert_ok(pcf_db_exec(imodel, diags,
                          "CREATE TABLE named (id); CREATE TRIGGER naming AFTER UPDATE OF CodeValue ON bis_Element "
                          "BEGIN INSERT INTO named VALUES (new.Id); END"));
    assert_ok(pcf_writer_new(&writer, imodel, pcf_imodel_class_named(imodel, "BisCore:Element"), paths, 2, 2, diags));
    amend(writer, ROOT, "first", BIM);
    amend(writer, SOURCES, NULL, "second");
    amend(writer, DICTIONARY, "third", NULL);
    ck_assert_str_eq(text_of(imodel, "SELECT group_concat(id) FROM named"), "14,16");
    ck_assert_str_eq(text_of(imodel, "SELECT group_concat(quote(UserLabel) || quote(CodeValue)) FROM "
                                     "(SELECT * FROM bis_Element ORDER BY Id)"),
                     "'first''" BIM "',NULL'second','third'NULL");
    pcf_writer_free(writer);
    pcf_imodel_close(imodel);
}
END_TEST

START_TEST(a_digest_tells_every_value_apart)
{
    enum { COUNT = 20 };
    const char *paths[COUNT];
    pcf_value values[COUNT] = {0};
    for (size_t i = 0; i < COUNT; i++)
        paths[i] = "UserLabel";
    pcf_imodel *imodel = bim_open(PCF_OPEN_WRITE);
    pcf_writer *writer = NULL;
    assert_ok(
        pcf_writer_new(&writer, imodel, pcf_imodel_class_named(imodel, "BisCore:Element"), paths, COUNT, COUNT, diags));
    const pcf_value others[] = {pcf_int(0),   pcf_int(1),    pcf_real(0.5),
                                pcf_text(""), pcf_text("a"), pcf_bytes(PCF_BLOB, "a", 1)};
    pcf_idset digests = {0};
    pcf_idset_add(&digests, (int64_t)pcf_writer_digest(writer, values));
    for (size_t i = 0; i < COUNT * PCF_COUNT(others); i++) {
        values[i % COUNT] = others[i / COUNT];
        pcf_idset_add(&digests, (int64_t)pcf_writer_digest(writer, values));
        values[i % COUNT] = pcf_null();
    }
    ck_assert_uint_eq(digests.count, 1 + COUNT * PCF_COUNT(others));
    const pcf_value mapped[COUNT] = {pcf_real(3), pcf_bool(true), pcf_bytes(PCF_JSON, "[]", 2)};
    const pcf_value stored[COUNT] = {pcf_int(3), pcf_int(1), pcf_text("[]")};
    ck_assert_uint_eq(pcf_writer_digest(writer, mapped), pcf_writer_digest(writer, stored));
    pcf_idset_free(&digests);
    pcf_writer_free(writer);
    pcf_imodel_close(imodel);
}
END_TEST

static pcf_status list_scope(void *out, const pcf_referrer *referrer)
{
    if (referrer->property && strcmp(referrer->property, "Scope") == 0)
        pcf_buf_printf(out, " %d", (int)referrer->target);
    return PCF_OK;
}

START_TEST(scopes_are_found_in_order_with_their_index_or_without)
{
    static const int64_t scopes[] = {DICTIONARY, ROOT, SOURCES, DICTIONARY};
    pcf_imodel *imodel = bim_open(PCF_OPEN_WRITE);
    pcf_source_aspects aspects = {0};
    assert_ok(pcf_source_aspects_open(&aspects, imodel, diags));
    for (size_t i = 0; i < PCF_COUNT(scopes); i++) {
        const pcf_source_aspect aspect = {
            .element = ROOT, .scope = scopes[i], .kind = "k", .identifier = pcf_text("i")};
        assert_ok(pcf_source_aspect_put(&(int64_t){0}, &aspects, &aspect, diags));
    }
    assert_ok(pcf_db_exec(imodel, diags,
                          "CREATE TABLE wanted (id INTEGER PRIMARY KEY); INSERT INTO wanted VALUES (14), (16)"));
    pcf_buf found = {0};
    assert_ok(pcf_referrers_each(imodel, "wanted", false, list_scope, &found, diags));
    assert_ok(pcf_db_exec(imodel, diags, "DROP INDEX ix_bis_ExternalSourceAspect_Source"));
    assert_ok(pcf_referrers_each(imodel, "wanted", false, list_scope, &found, diags));
    ck_assert_str_eq(pcf_buf_text(&found), " 16 14 16 16 14 16");
    pcf_buf_free(&found);
    pcf_source_aspects_close(&aspects);
    pcf_imodel_close(imodel);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("imodel writer");
    TCase *tcase = test_case(suite, "writer");
    tcase_add_test(tcase, a_digest_tells_every_value_apart);
    tcase_add_test(tcase, an_update_names_a_column_once_it_has_differed);
    tcase_add_test(tcase, scopes_are_found_in_order_with_their_index_or_without);
    return suite;
}
