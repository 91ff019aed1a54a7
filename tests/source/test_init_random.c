/* Whatever `pcf init` prints, a sync accepts, and it stores every value of every row of data. Each seed is a folder of
 * tables with odd headings and layouts. PCF_SEEDS sets how many are tried, or with FIRST-LAST which. */
#include <stdlib.h>
#include <sys/stat.h>

#include "base/buf.h"
#include "base/text.h"
#include "pcf/init.h"
#include "source/workbook.h"
#include "support/support.h"

enum { USUAL_SEEDS = 2, SOAK_SEEDS = 200, TABLES = 12, MOST_COLUMNS = 6, MOST_ROWS = 8, MOST_LINES = 32 };

#define TEN(text) text text text text text text text text text text

static const char *const headings[] = {
    "Maker", "Name", "id", "Key", "Flow (l/s)", "Note", "note", "NOTE ", "Note_2", "column1", "column3",
    /* Of YAML. */
    "a: b", "# no", "- x", "? y", "*ref", "&ref", "!tag", "%", "@", "`x`", "{a}", "[a]", "null", "~", "true", "No",
    "<<", "${HOME}", "'", "\"", "\\", "---", "a,b",
    /* Of SQL. */
    "select", "from", "Order", "rowid", "a || b", "x = 1", "upper(x)", "a <> b", "a--b", "a;b", "/* c", "count(*)",
    "t0.id", "select x from y", "case when", "it's", "?", ":name", "$1", "a ->> b", "current_date", "<none>", "a<",
    "<b>c</b>",
    /* Of EC, and of nested rows. */
    "ECInstanceId", "CodeValue", "UserLabel", "Parent", "parent.id", "Model", "index", "value", "__x0020__", "_",
    /* Of any other sort. */
    "Gr\xC3\xB6\xC3\x9F", "\xE5\x90\x8D\xE5\x89\x8D", "\xD0\x98\xD0\xBC\xD1\x8F", "\xF0\x9F\x94\xA7", "a\xC2\xA0z",
    "a\xE2\x80\xA8z", "two\nlines", "a\ttab", "2020", "007", "1e3", TEN(TEN("Long words ")), TEN(TEN("x")), "", " "};

typedef enum format { CSV, XLSX, JSON, FORMATS } format;

typedef struct line {
    const char *cells[MOST_COLUMNS];
    bool is_data;
} line;

typedef struct table {
    format format;
    size_t width, count;
    line lines[MOST_LINES];
} table;

static uint64_t state;

static size_t below(size_t limit)
{
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(state >> 33) % limit;
}

static bool one_in(size_t odds)
{
    return below(odds) == 0;
}

#define ONE_OF(...) ((const char *[]){__VA_ARGS__})[below(PCF_COUNT(((const char *[]){__VA_ARGS__})))]

typedef enum kind { TAG, GUID, WORD, WHOLE, FRACTION, DATE, KINDS } kind;

/* As a query prints it again. */
static const char *value_of(kind sort, size_t row)
{
    switch (sort) {
    case TAG:
        return test_format("%c-%zu", row % 2 ? 'P' : 'p', row / 2 + 1);
    case GUID:
        return test_format("2Xa00000000000000$_0%zu%c", row / 2, row % 2 ? 'V' : 'v');
    case WORD:
        return ONE_OF("Acme", "ACME", "Bolt & Co", "Total station", "6\" pipe", "a, b", "it's", "\xC3\x98rsted");
    case WHOLE:
        return test_format("%zu", below(50) + 1);
    case FRACTION:
        return test_format("%zu.5", below(50));
    default:
        return test_format("2021-03-%zu", below(18) + 10);
    }
}

static line *add_line(table *t, const char *first)
{
    line *added = &t->lines[t->count++];
    for (size_t i = 0; i < t->width; i++)
        added->cells[i] = i == 0 ? first : "";
    return added;
}

static void add_data(table *t, const kind *kinds, size_t row)
{
    line *data = add_line(t, value_of(kinds[0], row));
    data->is_data = true;
    for (size_t i = 1; i < t->width; i++)
        data->cells[i] = row > 1 && one_in(6) ? "" : value_of(kinds[i], row);
}

/* JSON cannot repeat a name, and a table needs a few to have a header at all. */
static void add_header(table *t)
{
    line *header = add_line(t, "");
    for (size_t i = 0; i < t->width; i++) {
        const char *heading = headings[below(PCF_COUNT(headings))];
        bool is_blank = heading[strspn(heading, " ")] == '\0';
        bool is_fit = !is_blank || (t->format != JSON && t->width > 3 && i % 3 == 0 && (i == 0 || t->width > 4));
        for (size_t k = 0; k < i && t->format == JSON; k++)
            is_fit &= !pcf_text_is(heading, strcspn(heading, " "), header->cells[k]) &&
                      !pcf_text_is(header->cells[k], strcspn(header->cells[k], " "), heading) &&
                      strcmp(heading, header->cells[k]) != 0;
        header->cells[i] = heading;
        i -= !is_fit;
    }
}

static void make_table(table *t)
{
    *t = (table){.format = (format)below(FORMATS), .width = below(MOST_COLUMNS - 1) + 2};
    bool is_grid = t->format != JSON;
    kind kinds[MOST_COLUMNS] = {one_in(3) ? (kind)below(KINDS) : TAG};
    for (size_t i = 1; i < t->width; i++)
        kinds[i] = (kind)(WORD + below(KINDS - WORD));
    if (is_grid && one_in(4))
        add_line(t, "Asset list");
    add_header(t);
    if (is_grid && one_in(5)) {
        line *units = add_line(t, "");
        for (size_t i = 1; i < t->width; i++)
            units->cells[i] = kinds[i] == WHOLE || kinds[i] == FRACTION ? ONE_OF("m3/h", "[kg]", "'", "%") : "";
    }
    bool has_groups = is_grid && one_in(5);
    for (size_t row = 0, rows = below(MOST_ROWS - 1) + 2; row < rows; row++) {
        if (has_groups && row % 3 == 0)
            add_line(t, test_format("Level %zu", row));
        add_data(t, kinds, row);
        if (one_in(20)) {
            t->lines[t->count] = t->lines[t->count - 1];
            t->count++;
        }
    }
    if (is_grid && one_in(4))
        add_line(t, ONE_OF("Total", "Grand total: 7", "Subtotal"))->cells[t->width - 1] = "99";
    if (is_grid && one_in(4))
        add_line(t, ONE_OF("*** END [of] FILE ***", "Printed: 3 May", "(7 rows)", "Source: Tom's \"list\""));
}

static void add_escaped(pcf_buf *out, const char *text, format as)
{
    for (const char *c = text; *c; c++) {
        bool is_special = strchr(as == CSV ? "\"" : as == XLSX ? "<>&\n\t" : "\"\\\n\t", *c);
        pcf_buf_printf(out, !is_special ? "%c" : as == CSV ? "\"%c" : as == XLSX ? "&#%d;" : "\\u%04x", *c);
    }
}

static void write_csv(pcf_buf *out, const table *t)
{
    const char *delimiter = ONE_OF(",", "\t", ";");
    bool is_trimmed = one_in(3);
    for (const line *row = t->lines; row < t->lines + t->count; row++) {
        size_t width = t->width;
        while (is_trimmed && row > t->lines + 1 && width > 1 && !row->cells[width - 1][0])
            width--;
        for (size_t i = 0; i < width; i++) {
            pcf_buf_printf(out, "%s\"", i > 0 ? delimiter : "");
            add_escaped(out, row->cells[i], CSV);
            pcf_buf_putc(out, '"');
        }
        pcf_buf_putc(out, '\n');
    }
}

static void write_sheet(pcf_buf *out, const table *t)
{
    for (const line *row = t->lines; row < t->lines + t->count; row++) {
        pcf_buf_puts(out, "<row>");
        for (size_t i = 0; i < t->width; i++) {
            const char *cell = row->cells[i];
            bool is_number = row->is_data && cell[0] && cell[strspn(cell, "0123456789.")] == '\0';
            pcf_buf_puts(out, is_number ? "<c><v>" : "<c t='inlineStr'><is><t xml:space='preserve'>");
            add_escaped(out, cell, XLSX);
            pcf_buf_puts(out, is_number ? "</v></c>" : "</t></is></c>");
        }
        pcf_buf_puts(out, "</row>");
    }
}

static void add_member(pcf_buf *out, const char *before, const char *name, const char *value)
{
    pcf_buf_printf(out, "%s\"", before);
    add_escaped(out, name, JSON);
    pcf_buf_puts(out, "\":\"");
    add_escaped(out, value, JSON);
    pcf_buf_putc(out, '"');
}

/* The last columns may be the members of an object, or of the one item of a list. */
static void write_json(pcf_buf *out, const table *t)
{
    size_t nested = below(t->width) + 1;
    bool is_list = one_in(2);
    const char *holder = one_in(2) ? "in" : test_format("%sq", headings[below(PCF_COUNT(headings))]);
    for (size_t row = 1; row < t->count; row++) {
        for (size_t i = 0; i < t->width; i++) {
            const char *opening = i == 0 ? (row == 1 ? "[{" : ",{") : i != nested ? "," : is_list ? "\":[{" : "\":{";
            if (i == nested) {
                pcf_buf_puts(out, ",\"");
                add_escaped(out, holder, JSON);
            }
            add_member(out, opening, t->lines[0].cells[i], t->lines[row].cells[i]);
        }
        pcf_buf_puts(out, nested == t->width ? "}" : is_list ? "}]}" : "}}");
    }
    pcf_buf_putc(out, ']');
}

/* Returns its text, to be shown. */
static const char *write_table(const table *t, size_t number)
{
    pcf_buf text = {0};
    (t->format == CSV ? write_csv : t->format == XLSX ? write_sheet : write_json)(&text, t);
    const char *path = test_format("d/t%zu.%s", number, t->format == CSV ? "csv" : t->format == XLSX ? "xlsx" : "json");
    if (t->format == XLSX)
        write_workbook(path, (test_part[]){{test_format("t%zu", number), pcf_buf_text(&text)}, {0}}, NULL);
    else
        write_file(path, pcf_buf_text(&text));
    if (t->format == XLSX) {
        pcf_buf_clear(&text);
        write_csv(&text, t);
    }
    const char *shown = test_format("%s:\n%s", path, pcf_buf_text(&text));
    pcf_buf_free(&text);
    return shown;
}

/* A line for each element of the table, with its values and those of its children between bars. */
static const char *stored_rows(size_t number)
{
    pcf_buf rows = {0};
    pcf_query *query = NULL;
    bool has_row = false;
    const char *name = sql("out.bim",
                           "SELECT c.Name FROM ec_Class c JOIN ec_Schema s ON s.Id = c.SchemaId "
                           "WHERE s.Name = 'DData' AND c.Name IN ('T%zu', 'T%zuRows')",
                           number, number);
    const char *child =
        sql("out.bim",
            "SELECT DISTINCT c.Name FROM bis_Element e JOIN ec_Class c ON c.Id = e.ECClassId JOIN "
            "bis_Element p ON p.Id = e.ParentId JOIN ec_Class pc ON pc.Id = p.ECClassId WHERE pc.Name = '%s'",
            name);
    const char *join = child[0] ? test_format("JOIN ddata.[%s] c ON c.Parent.Id = p.ECInstanceId", child) : "";
    assert_ok(pcf_query_open(&query, "out.bim", test_format("SELECT * FROM ddata.%s p %s", name, join), diags));
    while (pcf_query_step(&has_row, query, diags) == PCF_OK && has_row) {
        for (size_t i = 0; i < pcf_query_column_count(query); i++) {
            const char *column = pcf_query_column_name(query, i);
            pcf_value text = pcf_query_text(query, i);
            size_t size = pcf_query_column_type(query, i) == PCF_COLUMN_DATE ? sizeof "2021-03-10" - 1 : text.size;
            if (text.type != PCF_NULL && !pcf_text_is(column, strcspn(column, "_"), "UserLabel") &&
                !pcf_text_is(column, strcspn(column, "_"), "CodeValue"))
                pcf_buf_printf(&rows, "|%.*s|", (int)size, text.bytes);
        }
        pcf_buf_putc(&rows, '\n');
    }
    pcf_query_close(query);
    const char *kept = test_format("%s", pcf_buf_text(&rows));
    pcf_buf_free(&rows);
    return kept;
}

/* As a property, or within one that holds JSON. */
static bool has_value(const char *element, size_t size, const char *value)
{
    pcf_buf member = {0};
    pcf_buf_puts(&member, ":\"");
    add_escaped(&member, value, JSON);
    pcf_buf_putc(&member, '"');
    const char *property = test_format("|%s|", value);
    bool found = memmem(element, size, property, strlen(property)) || memmem(element, size, member.data, member.size);
    pcf_buf_free(&member);
    return found;
}

static bool is_stored(const table *t, const line *row, const char *stored)
{
    for (size_t size = 0; *stored; stored += size + 1) {
        bool has_all = true;
        size = strcspn(stored, "\n");
        for (size_t i = 0; i < t->width; i++) {
            has_all &= !row->cells[i][0] || has_value(stored, size, row->cells[i]);
        }
        if (has_all)
            return true;
    }
    return false;
}

START_TEST(a_sync_stores_every_row_of_data)
{
    static table tables[TABLES];
    const char *shown[TABLES];
    state = (uint64_t)_i * 0x9E3779B97F4A7C15U;
    ck_assert_int_eq(mkdir("d", 0700), 0);
    for (size_t i = 0; i < TABLES; i++) {
        make_table(&tables[i]);
        shown[i] = write_table(&tables[i], i);
    }
    char *connector = NULL;
    assert_ok(pcf_init_connector(&connector, "d", NULL, diags));
    write_file("connector.yaml", connector);
    free(connector);
    for (size_t i = 0; i < TABLES; i++) {
        const char *refusal = strstr(diag_text(), test_format("'t%zu' is skipped", i));
        ck_assert_msg(!refusal, "%.200s\n%.1500s", refusal, shown[i]);
    }
    run_result sync = run_pcf("sync", "connector.yaml", "out.bim");
    const char *error = strstr(sync.err, "error[");
    ck_assert_msg(sync.exit_code == 0, "%.1500s", error ? error : sync.err);
    for (size_t i = 0; i < TABLES; i++) {
        const char *stored = stored_rows(i);
        for (size_t k = 0; k < tables[i].count; k++)
            ck_assert_msg(!tables[i].lines[k].is_data || is_stored(&tables[i], &tables[i].lines[k], stored),
                          "line %zu is lost from %.1500s", k + 1, shown[i]);
    }
}
END_TEST

Suite *test_suite(void)
{
    int first = 0;
    int end = is_soak() ? SOAK_SEEDS : USUAL_SEEDS;
    read_seeds(&first, &end);
    Suite *suite = suite_create("init_random");
    tcase_add_loop_test(test_case(suite, "random"), a_sync_stores_every_row_of_data, first, end);
    return suite;
}
