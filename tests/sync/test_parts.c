/* Parts of the synchronizer that no job can show by itself. */
#include <stdlib.h>
#include <xxhash.h>

#include "sync/job/result.h"
#include "sync/jobs.h"
#include "sync/prune/delete.h"

static const pcf_deletion_reason forbidden[] = {PCF_ROW_HAS_GONE, PCF_ROW_HAS_CHANGED, PCF_NO_LONGER_USED};

static const pcf_deletion_kind kinds[] = {PCF_DELETE_ELEMENT, PCF_DELETE_SUB_MODEL, PCF_DELETE_INSTANCE};

START_TEST(no_instance_is_deleted_with_deletion_off)
{
    given_nodes("  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n");
    synced("{'part': [{'id': 'a'}]}");
    const pcf_deletion deletion = {.kind = kinds[_i / PCF_COUNT(forbidden)],
                                   .reason = forbidden[_i % PCF_COUNT(forbidden)],
                                   .id = strtoll(id_of("part-a"), NULL, 0)};
    pcf_context ctx = {.diags = diags};
    ck_assert_int_eq(pcf_imodel_open(&ctx.imodel, IMODEL, &(pcf_open_options){.mode = PCF_OPEN_WRITE}, diags), PCF_OK);
    ck_assert_int_eq(pcf_delete(&ctx, &deletion, 1), PCF_ERR_IMODEL);
    assert_diag("internal-error");
    ck_assert(!pcf_imodel_has_changed(ctx.imodel));
    pcf_imodel_close(ctx.imodel);
}
END_TEST

/* Stored guids come from this hash, so a long key, which is hashed in pieces, must hash as it does in one. */
static const size_t key_sizes[] = {0, 1, 240, 255, 256, 257, 512, 513, 5000};

START_TEST(a_key_of_any_size_has_the_hash_of_its_lower_case)
{
    char upper[5000];
    char lower[sizeof upper];
    for (size_t i = 0; i < sizeof upper; i++) {
        upper[i] = (char)('A' + i % 26);
        lower[i] = (char)('a' + i % 26);
    }
    const pcf_value key = pcf_bytes(PCF_TEXT, upper, key_sizes[_i]);
    for (uint64_t seed = 0; seed <= 77; seed += 77) {
        XXH128_hash_t expected = XXH3_128bits_withSeed(lower, key.size, seed);
        ck_assert_uint_eq(pcf_identity_of(seed, &key).low, expected.low64);
        ck_assert_uint_eq(pcf_identity_of(seed, &key).high, expected.high64);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("parts");
    TCase *tcase = test_case(suite, "parts");
    tcase_add_loop_test(tcase, no_instance_is_deleted_with_deletion_off, 0, PCF_COUNT(kinds) * PCF_COUNT(forbidden));
    tcase_add_loop_test(tcase, a_key_of_any_size_has_the_hash_of_its_lower_case, 0, PCF_COUNT(key_sizes));
    return suite;
}
