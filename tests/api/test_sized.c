/* Options from a program that was compiled with later headers than the library's. */
#include <stdlib.h>

#include "pcf/pcf.h"
#include "sync/jobs.h"

static const char *one_entity(void *state, size_t index)
{
    (void)state;
    return index == 0 ? "part" : NULL;
}

static pcf_status read_one_row(void *state, const char *entity, pcf_loader *loader)
{
    (void)state, (void)entity;
    return pcf_loader_add_row(loader, (const char *[]){"id"}, &(pcf_value){.type = PCF_INT}, 1);
}

static void assert_refused_if_set(pcf_status status, bool is_set)
{
    assert_status(status, is_set ? PCF_ERR_USAGE : PCF_OK);
    ck_assert_int_eq(strstr(diag_text(), "needs a newer version of libpcf") != NULL, is_set);
    clear_diags();
}

enum { NONE, OF_SYNC, OF_LOADER, OF_UNMAP, OF_INIT, CASES };

START_TEST(an_unknown_option_is_refused_only_if_it_is_set)
{
    const struct {
        pcf_loader_type known;
        size_t later;
    } types[] = {{{.format = "custom-unused"}, 0},
                 {{.format = "custom-x", .entity = one_entity, .read = read_one_row}, _i == OF_LOADER}};
    const struct {
        pcf_sync_options known;
        size_t later;
    } sync = {{.job.imodel = IMODEL, .loader_types = &types[0].known, .loader_type_count = 2}, _i == OF_SYNC};
    const struct {
        pcf_unmap_options known;
        size_t later;
    } unmap = {{.job.imodel = IMODEL, .node = "part"}, _i == OF_UNMAP};
    const struct {
        pcf_init_options known;
        size_t later;
    } init = {{.format = "csv"}, _i == OF_INIT};

    char *text = NULL;
    write_file("parts.csv", "id\n1\n");
    assert_refused_if_set(pcf_init_connector_sized(&text, "parts.csv", &init.known, sizeof init, diags), init.later);
    free(text);

    pcf_connector *connector = NULL;
    pcf_result *result = NULL;
    given_loader_and_nodes("    format: custom-x\n", "  part: {kind: element, model: Site, dmo: {irEntity: part, "
                                                     "ecElement: Generic:PhysicalObject}}\n");
    assert_ok(pcf_connector_compile(&connector, "job.yaml", diags));
    pcf_status status = pcf_sync_sized(&result, connector, &sync.known, sizeof sync, sizeof types[0], diags);
    assert_refused_if_set(status, sync.later || types[1].later);
    pcf_connector_free(connector);
    pcf_result_free(result);
    if (status == PCF_OK) {
        assert_refused_if_set(pcf_unmap_sized(&result, &unmap.known, sizeof unmap, diags), unmap.later);
        pcf_result_free(result);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sized options");
    tcase_add_loop_test(test_case(suite, "sized"), an_unknown_option_is_refused_only_if_it_is_set, NONE, CASES);
    return suite;
}
