/* Sources that are gzipped or zipped. */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "source/rows.h"
#include "source/server.h"
#include "source/workbook.h"

static const char table[] = "id,v\n1,a\n2,b\n";

static void gzip_bytes(const char *path, const char *mode, const char *bytes, size_t size, int times)
{
    gzFile file = gzopen(path, mode);
    for (int i = 0; i < times; i++)
        ck_assert_int_eq(gzwrite(file, bytes, (unsigned)size), (int)size);
    ck_assert_int_eq(gzclose(file), Z_OK);
}

static void gzip_file(const char *packed, const char *path)
{
    size_t size = 0;
    const char *bytes = read_file(path, &size);
    gzip_bytes(packed, "wb", bytes, size, 1);
    ck_assert_int_eq(unlink(path), 0);
}

static const char *rows_at(const char *path)
{
    return rows_of(&(pcf_source_settings){.path = path}, "t", "v");
}

static const char *const names[] = {"t.csv", "t.json", "t.jsonl", "t.xlsx", "t.db", "t.zip"};

static void write_each_format(void)
{
    write_file("t.csv", table);
    write_file("t.json", "[{\"v\": \"a\"}, {\"v\": \"b\"}]");
    write_file("t.jsonl", "{\"v\": \"a\"}\n{\"v\": \"b\"}\n");
    write_workbook("t.xlsx", (test_part[]){{"t", sheet_data("id|v\n1|a\n2|b")}, {0}}, NULL);
    sql("t.db", "CREATE TABLE t AS SELECT 'a' AS v UNION ALL SELECT 'b'");
    write_zip("t.zip", (test_part[]){{"t.csv", table}, {0}});
}

START_TEST(any_format_may_be_gzipped)
{
    write_each_format();
    const char *packed = test_format("in/%s.gz", names[_i]);
    ck_assert_int_eq(mkdir("in", 0777), 0);
    gzip_file(packed, names[_i]);
    assert_rows(rows_at(packed), "a\nb\n");
    assert_rows(rows_at("in"), strstr(packed, ".zip") ? "!missing-entity" : "a\nb\n");
    int in = open(packed, O_RDONLY);
    int before = dup(STDIN_FILENO);
    ck_assert_int_eq(dup2(in, STDIN_FILENO), STDIN_FILENO);
    assert_rows(rows_at("-"), "a\nb\n");
    ck_assert(dup2(before, STDIN_FILENO) == STDIN_FILENO && close(in) == 0 && close(before) == 0);
}
END_TEST

START_TEST(a_reply_may_be_gzipped)
{
    size_t size = 0;
    write_each_format();
    gzip_file("t.gz", "t.json");
    const char *body = read_file("t.gz", &size);
    test_server *server = server_start();
    server_add(server, (test_route){"/whole", body, .size = size});
    server_add(server, (test_route){"/cut", body, .size = size - 1});
    assert_rows(rows_of(&(pcf_source_settings){.url = test_format("%s/whole", server_url(server))}, "t", "v"),
                "a\nb\n");
    assert_rows(rows_of(&(pcf_source_settings){.url = test_format("%s/cut", server_url(server))}, "t", "v"),
                "!bad-archive");
    server_stop(server);
}
END_TEST

START_TEST(gzip_members_follow_each_other)
{
    const char *more = repeated("", "3,c\n", 40000, "");
    gzip_bytes("t.gz", "wb", table, strlen(table), 1);
    gzip_bytes("t.gz", "ab", more, strlen(more), 1);
    assert_rows(rows_at("t.gz"), repeated("a\nb\n", "c\n", 40000, ""));
}
END_TEST

START_TEST(a_file_that_is_gzipped_twice_is_refused)
{
    gzip_bytes("once.gz", "wb", table, strlen(table), 1);
    gzip_file("t.csv.gz", "once.gz");
    assert_rows(rows_at("t.csv.gz"), "!source-unreadable");
    assert_contains(diag_text(), "gzip twice");
}
END_TEST

START_TEST(a_file_wins_over_its_gzipped_copy)
{
    ck_assert_int_eq(mkdir("in", 0777), 0);
    gzip_bytes("in/T.csv.gz", "wb", table, strlen(table), 1);
    write_file("in/t.csv", "v\nplain\n");
    assert_rows(rows_at("in"), "plain\n");
}
END_TEST

START_TEST(a_zip_is_read_as_a_folder)
{
    write_zip("a.zip", (test_part[]){{"export/t.csv", table},
                                     {"__MACOSX/export/._t.csv", "x"},
                                     {"export/notes.txt", "v\nnote\n"},
                                     {"2023/u.csv", "v\nold\n"},
                                     {"2024/u.csv", "v\nnew\n"},
                                     {0}});
    pcf_source_settings settings = {
        .path = "a.zip",
        .entities = ENTITIES({.name = "notes", .from = "notes.txt"}, {.name = "latest", .from = "2024/u.csv"})};
    assert_rows(rows_of(&settings, "t", "v"), "a\nb\n");
    assert_rows(rows_of(&settings, "notes", "v"), "note\n");
    assert_rows(rows_of(&settings, "u", "v"), "!repeated-table");
    assert_contains(diag_text(), "'2024/u.csv'");
    assert_rows(rows_of(&settings, "latest", "v"), "new\n");
    assert_rows(rows_of(&settings, "absent", "v"), "!missing-entity");
}
END_TEST

START_TEST(what_is_cut_or_damaged_never_gives_other_rows)
{
    const char *path = _i ? "t.zip" : "t.csv.gz";
    write_each_format();
    gzip_file("t.csv.gz", "t.csv");
    size_t size = 0;
    char *bytes = (char *)read_file(path, &size);
    for (size_t at = strlen("PK\3\4"); at < size; at++) {
        write_bytes(path, bytes, at);
        assert_rows(rows_at(path), "!bad-archive");
        bytes[at] ^= 4;
        write_bytes(path, bytes, size);
        bytes[at] ^= 4;
        const char *rows = rows_at(path);
        ck_assert_msg(rows[0] == '!' || strcmp(rows, "a\nb\n") == 0, "a change at %zu gave %s", at, rows);
    }
    write_file("t.csv.gz", "");
    assert_rows(rows_at("t.csv.gz"), "!bad-archive");
}
END_TEST

START_TEST(the_limit_holds_for_what_is_unpacked)
{
    gzip_bytes("t.csv.gz", "wb", repeated("", "\n", 1 << 20, ""), 1 << 20, 1);
    size_t size = 0;
    const char *member = read_file("t.csv.gz", &size);
    gzip_bytes("t.csv.gz", "wbT", member, size, 129);
    assert_rows(rows_at("t.csv.gz"), "!source-limit");
}
END_TEST

START_TEST(a_tar_archive_is_refused_as_one)
{
    char block[1024] = "t.csv";
    memcpy(block + 257, "ustar", sizeof "ustar");
    gzip_bytes("t.tar.gz", "wb", block, sizeof block, 1);
    assert_rows(rows_at("t.tar.gz"), "!bad-archive");
    assert_contains(diag_text(), "tar archive");
    write_bytes("t.tar", block, sizeof block);
    assert_rows(rows_at("t.tar"), "!bad-archive");
}
END_TEST

static const struct {
    const char *path, *start, *said;
} unreadable[] = {
    {"t.csv.bz2", "BZh91AY&SY\x80\x81", "bzip2"},
    {"t.csv.xz", "\3757zXZ", "xz file"},
    {"t.csv.zst", "\x28\xB5\x2F\xFD", "Zstandard"},
    {"t.7z", "7z\xBC\xAF\x27\x1C", "7z archive"},
    {"t.rar", "Rar!\x1A\x07", "RAR"},
    {"t.zip", "PK", "it is incomplete"},
    {"t.zip", "", "it is incomplete"},
};

START_TEST(what_cannot_be_unpacked_is_not_read_as_text)
{
    write_file(unreadable[_i].path, unreadable[_i].start);
    assert_rows(rows_at(unreadable[_i].path), "!bad-archive");
    assert_contains(diag_text(), unreadable[_i].said);
}
END_TEST

START_TEST(backslashes_part_the_folders_of_a_zip)
{
    write_zip("a.zip",
              (test_part[]){{"README.txt", "Read me"}, {"export\\t.csv", table}, {"export\\._t.csv", "x"}, {0}});
    assert_rows(rows_at("a.zip"), "a\nb\n");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("packed");
    TCase *tests = test_case(suite, "packed");
    tcase_add_loop_test(tests, any_format_may_be_gzipped, 0, PCF_COUNT(names));
    tcase_add_test(tests, a_reply_may_be_gzipped);
    tcase_add_test(tests, gzip_members_follow_each_other);
    tcase_add_test(tests, a_file_that_is_gzipped_twice_is_refused);
    tcase_add_test(tests, a_file_wins_over_its_gzipped_copy);
    tcase_add_test(tests, a_zip_is_read_as_a_folder);
    tcase_add_loop_test(tests, what_is_cut_or_damaged_never_gives_other_rows, 0, 2);
    tcase_add_test(tests, the_limit_holds_for_what_is_unpacked);
    tcase_add_test(tests, a_tar_archive_is_refused_as_one);
    tcase_add_loop_test(tests, what_cannot_be_unpacked_is_not_read_as_text, 0, PCF_COUNT(unreadable));
    tcase_add_test(tests, backslashes_part_the_folders_of_a_zip);
    return suite;
}
