/* Whatever lists the formats follows their table. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "source/format.h"
#include "support/support.h"

static const pcf_format *const formats[] = {
#define FORMAT(name) &pcf_format_##name,
#include "source/formats.def"
#undef FORMAT
};

/* The names of all formats, or of those that read files: as "a, b or c", or else each on a line. */
static const char *names(bool of_files, bool in_words)
{
    const char *listed[PCF_COUNT(formats)];
    size_t count = 0;
    for (size_t i = 0; i < PCF_COUNT(formats); i++)
        if (!of_files || formats[i]->extensions[0])
            listed[count++] = formats[i]->name;
    const char *text = "";
    for (size_t i = 0; i < count; i++)
        text = in_words ? test_format("%s%s%s", text, pcf_or_separator(i, count), listed[i])
                        : test_format("%s%s\n", text, listed[i]);
    return text;
}

START_TEST(the_hint_and_the_help_list_the_formats)
{
    assert_status(pcf_source_check(&(pcf_source_settings){.format = "parchment", .path = "a"}, diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), test_format("use %s (the name of a custom loader", names(false, true)));
    assert_contains(run_pcf("init", "--help").out, test_format("  %s, if pcf cannot detect", names(true, true)));
}
END_TEST

/* Each is given its script and the program. Zsh's compadd is replaced by a function that prints. */
static const struct {
    const char *command, *script;
} shells[] = {
    {"bash -c 'source \"$0\"; COMP_WORDS=(\"$1\" init --format \"\") COMP_CWORD=3; _pcf; printf \"%s\\n\" "
     "\"${COMPREPLY[@]}\"'",
     "tools/completion/pcf.bash"},
    {"zsh -fc 'compadd() { print -l -- $@ }; file=$0; words=($1 init --format \"\") CURRENT=4; run() { source $file }; "
     "run'",
     "tools/completion/_pcf"},
};

START_TEST(a_shell_completes_the_formats_of_files)
{
    const char *command =
        test_format("%s '%s' '%s' > offered", shells[_i].command, project_path(shells[_i].script), pcf_program());
    ck_assert_int_eq(system(command), 0); // NOLINT(cert-env33-c): a shell is what is tested.
    ck_assert_str_eq(read_file("offered", NULL), names(true, false));
}
END_TEST

START_TEST(an_extension_stands_for_its_format)
{
    const pcf_format *format = formats[_i];
    ck_assert_str_eq(pcf_source_format_at((size_t)_i), format->name);
    for (size_t i = 0; i < PCF_COUNT(format->extensions) && format->extensions[i]; i++) {
        const char *path = test_format("data%s", format->extensions[i]);
        ck_assert_pstr_eq(pcf_source_format_of_name(path), format->name);
        bool is_taken_for_source = strstr(run_pcf("validate", path).err, "this file is a source, not a connector");
        ck_assert_int_eq(is_taken_for_source, format != &pcf_format_json);
    }
}
END_TEST

START_TEST(the_manual_names_the_format_and_its_extensions)
{
    const pcf_format *format = formats[_i];
    const char *manual = test_format("%s%s%s", read_file(project_path("docs/reference/sources.md"), NULL),
                                     read_file(project_path("docs/reference/maps.md"), NULL),
                                     read_file(project_path("docs/reference/xlsx.md"), NULL));
    assert_contains(manual, test_format("`%s`", format->name));
    for (size_t i = 0; i < PCF_COUNT(format->extensions) && format->extensions[i]; i++)
        assert_contains(manual, test_format("`%s`", format->extensions[i]));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("source: formats");
    TCase *tests = test_case(suite, "formats");
    tcase_add_test(tests, the_hint_and_the_help_list_the_formats);
    tcase_add_loop_test(tests, a_shell_completes_the_formats_of_files, 0, PCF_COUNT(shells));
    tcase_add_loop_test(tests, an_extension_stands_for_its_format, 0, PCF_COUNT(formats));
    tcase_add_loop_test(tests, the_manual_names_the_format_and_its_extensions, 0, PCF_COUNT(formats));
    return suite;
}
