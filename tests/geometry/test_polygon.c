/* Which rings bound a region: small ones against a count by brute force, and long ones. */
#include <stdlib.h>

#include "imodel/geometry/polygon.h"

#include "support/support.h"

static pcf_region_verdict check(const pcf_region *region, double curvature)
{
    pcf_buf scratch = {0};
    pcf_region_verdict verdict = pcf_region_check(region, curvature, &scratch);
    pcf_buf_free(&scratch);
    return verdict;
}

static pcf_xyz end_of(const pcf_region *region, size_t edge)
{
    size_t ring = edge >= region->ends[0];
    return region->points[edge + 1 < region->ends[ring] ? edge + 1 : pcf_region_start(region, ring)];
}

static bool edges_cross(const pcf_region *region, size_t a, size_t b)
{
    const pcf_xyz p[] = {region->points[a], end_of(region, a), region->points[b], end_of(region, b)};
    return pcf_turn(p[0], p[1], p[2]) * pcf_turn(p[0], p[1], p[3]) < 0 &&
           pcf_turn(p[2], p[3], p[0]) * pcf_turn(p[2], p[3], p[1]) < 0;
}

static int layers_at(const pcf_region *region, pcf_xyz spot)
{
    int layers = 0;
    for (size_t ring = 0; ring < region->ring_count; ring++) {
        size_t start = pcf_region_start(region, ring);
        int sign = (pcf_ring_area(region->points + start, region->ends[ring] - start) >= 0) == (ring == 0) ? 1 : -1;
        for (size_t i = start; i < region->ends[ring]; i++) {
            pcf_xyz from = region->points[i];
            pcf_xyz to = end_of(region, i);
            if ((from.y > spot.y) != (to.y > spot.y) && (pcf_turn(from, to, spot) > 0) == (to.y > from.y))
                layers += to.y > from.y ? sign : -sign;
        }
    }
    return layers;
}

/* On a grid of 5 by 5, every face lies beside a quarter of some edge. */
static bool is_sound(const pcf_region *region)
{
    size_t count = region->ends[region->ring_count - 1];
    for (size_t i = 0; i < count * count; i++)
        if (edges_cross(region, i / count, i % count))
            return false;
    for (size_t i = 0; i < 8 * count; i++) {
        pcf_xyz from = region->points[i / 8];
        pcf_xyz along = pcf_xyz_sub(end_of(region, i / 8), from);
        pcf_xyz aside = pcf_xyz_scale(pcf_xyz_of(-along.y, along.x, 0), i & 4 ? 1e-4 : -1e-4);
        pcf_xyz spot = pcf_xyz_add(from, pcf_xyz_scale(along, ((double)(i % 4) + 0.5) / 4));
        int layers = layers_at(region, pcf_xyz_add(spot, aside));
        if (layers != 0 && layers != 1)
            return false;
    }
    return true;
}

static unsigned roll(uint64_t *dice, unsigned sides)
{
    *dice = *dice * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(*dice >> 33) % sides;
}

static void roll_ring(pcf_xyz *out, size_t count, uint64_t *dice, unsigned grid)
{
    for (bool is_usable = false; !is_usable;) {
        for (size_t i = 0; i < 2 * count; i++)
            out[i / 2].at[i % 2] = roll(dice, grid);
        is_usable = !pcf_ring_is_empty(out, count);
        for (size_t i = 0; i < count; i++)
            is_usable &= pcf_xyz_length(pcf_xyz_sub(out[i], out[(i + 1) % count])) > 0;
    }
}

/* So small a grid is full of rings that touch, overlap and double back. */
START_TEST(the_sweep_agrees_with_brute_force)
{
    uint64_t dice = 1;
    size_t seen[3] = {0};
    for (int round = 0; round < (getenv("PCF_SOAK") ? 2000000 : 20000); round++) {
        pcf_xyz points[12] = {0};
        size_t ends[] = {3 + roll(&dice, 6), 0};
        ends[1] = ends[0] + 3 + roll(&dice, 2);
        unsigned grid = 3 + roll(&dice, 3);
        roll_ring(points, ends[0], &dice, grid);
        roll_ring(points + ends[0], ends[1] - ends[0], &dice, grid);
        pcf_region region = {points, ends, 1 + roll(&dice, 2)};
        pcf_region_verdict verdict = check(&region, 0);
        if ((verdict.fault == PCF_REGION_SOUND) != is_sound(&region) ||
            (verdict.fault == PCF_REGION_CROSSING && !edges_cross(&region, verdict.edge, verdict.earlier_edge)))
            ck_abort_msg("round %d gives %d", round, verdict.fault);
        seen[verdict.fault]++;
    }
    for (size_t i = 0; i < PCF_COUNT(seen); i++)
        ck_assert_uint_gt(seen[i], 1000);
}
END_TEST

/* Nearly all of its edges overlap in x and y, so comparing those pairs would outlast the test. */
START_TEST(a_star_of_many_rays_is_sound_until_two_cross)
{
    enum { COUNT = 60000 };
    pcf_xyz *points = malloc(COUNT * sizeof *points);
    ck_assert_ptr_nonnull(points);
    for (size_t i = 0; i < COUNT; i++) {
        double angle = 2 * M_PI * (double)i / COUNT;
        points[i] = pcf_xyz_scale(pcf_xyz_of(cos(angle), sin(angle), 0), i % 2 ? 5000 : 500);
    }
    pcf_region region = {points, (size_t[]){COUNT}, 1};
    ck_assert_int_eq(check(&region, 0).fault, PCF_REGION_SOUND);
    points[30001] = points[30005];
    pcf_region_verdict verdict = check(&region, 0);
    ck_assert_int_eq(verdict.fault, PCF_REGION_CROSSING);
    ck_assert(verdict.earlier_edge == 30000 || verdict.earlier_edge == 30001);
    free(points);
}
END_TEST

/* A kilometre along a parallel bows by some centimetres, so a hole that touches it on a map pokes through its chord. */
static const struct {
    double overstep, curvature;
    pcf_region_fault fault;
} pokes[] = {{0.005, 0, PCF_REGION_SOUND},
             {0.05, 0, PCF_REGION_CROSSING},
             {0.05, 1 / 6.4e6, PCF_REGION_SOUND},
             {0.5, 1 / 6.4e6, PCF_REGION_CROSSING}};

START_TEST(a_hole_may_overstep_by_a_hair_on_any_side)
{
    for (int yaw = 0; yaw < 360; yaw += 5) {
        pcf_xyz points[] = {
            {{0, 0, 0}},    {{1000, 0, 0}}, {{1000, 1000, 0}}, {{0, 1000, 0}}, {{500, -pokes[_i].overstep, 0}},
            {{600, 90, 0}}, {{400, 90, 0}}};
        pcf_frame turn = pcf_frame_of(pcf_xyz_of(0, 0, 0), pcf_xyz_of(yaw, 0, 0));
        for (size_t i = 0; i < PCF_COUNT(points); i++)
            points[i] = pcf_frame_apply(&turn, points[i]);
        ck_assert_int_eq(check(&(pcf_region){points, (size_t[]){4, 7}, 2}, pokes[_i].curvature).fault, pokes[_i].fault);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("polygon");
    TCase *tcase = test_case(suite, "polygon");
    tcase_add_test(tcase, the_sweep_agrees_with_brute_force);
    tcase_add_test(tcase, a_star_of_many_rays_is_sound_until_two_cross);
    tcase_add_loop_test(tcase, a_hole_may_overstep_by_a_hair_on_any_side, 0, PCF_COUNT(pokes));
    return suite;
}
