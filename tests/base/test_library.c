/* Loading a library when it is first needed. */
#include <math.h>

#include "base/host/library.h"
#include "support/support.h"

#define FUNCTIONS(F) F(floor) F(cbrt)

static struct {
    FUNCTIONS(PCF_LIBRARY_POINTER)
} maths;

static int times_prepared;

static void prepare(void)
{
    times_prepared++;
}

START_TEST(it_is_loaded_once)
{
    pcf_library library = {"libm", "libc6", "/moved/libm.so.6", FUNCTIONS(PCF_LIBRARY_NAME), &maths, prepare};
    assert_ok(pcf_library_load(&library, "adding", NULL, diags));
    assert_ok(pcf_library_load(&library, "adding", NULL, diags));
    ck_assert_int_eq(times_prepared, 1);
    ck_assert_double_eq(maths.floor(2.5), 2);
    ck_assert_double_eq(maths.cbrt(8), 2);
}
END_TEST

static const struct {
    const char *path, *names, *said;
} absent[] = {{NULL, "", "build again with -Dmaps=enabled"},
              {"/lib/libabsent.so.3", "", "install libabsent-dev, or whichever package has libabsent.so.3"},
              {"libm.so.6", "floor\0no_such_function\0", "no_such_function"}};

START_TEST(its_absence_says_what_to_install)
{
    pcf_library library = {"Absent", "libabsent-dev", absent[_i].path, absent[_i].names, &maths};
    ck_assert_int_eq(pcf_library_load(&library, "adding", NULL, diags), PCF_ERR_SOURCE);
    assert_contains(diag_text(), "[library-unavailable]");
    assert_contains(diag_text(), "adding needs Absent");
    assert_contains(diag_text(), absent[_i].said);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("base: library");
    TCase *loading = test_case(suite, "loading");
    tcase_add_test(loading, it_is_loaded_once);
    tcase_add_loop_test(loading, its_absence_says_what_to_install, 0, PCF_COUNT(absent));
    return suite;
}
