/* Reading a source in tests, with the result as text. */
#include "source/rows.h"

#include "base/date.h"
#include "base/value.h"

enum { MAX_VALUES = 16 };

typedef enum showing { AS_BOOL, AS_INT, AS_REAL, AS_DATE, AS_TIME, AS_TYPE, AS_WHERE, AS_KEY, AS_ROW, AS_IS } showing;

typedef struct request {
    pcf_expr exprs[MAX_VALUES];
    showing shows[MAX_VALUES];
    size_t count;
    int where;
} request;

static void add_value(request *wanted, const char *text)
{
    static const char *const prefixes[] = {
        "bool:", "int:", "real:", "date:", "time:", "type:", "where:", "#key", "#row"};
    showing show = AS_BOOL;
    while (show < AS_IS && strncmp(text, prefixes[show], strlen(prefixes[show])) != 0)
        show++;
    ck_assert_uint_lt(wanted->count, MAX_VALUES);
    if (show == AS_WHERE)
        wanted->where = (int)wanted->count;
    wanted->shows[wanted->count] = show;
    wanted->exprs[wanted->count++] = (pcf_expr){.kind = text[0] == '#' ? PCF_EXPR_LITERAL : PCF_EXPR_TEXT,
                                                .text = text + (show < AS_IS ? strlen(prefixes[show]) : 0)};
}

static void print_converted(pcf_buf *out, pcf_scan *scan, int index, const pcf_value *value, showing show)
{
    static const pcf_target targets[] = {PCF_TO_BOOL, PCF_TO_INT, PCF_TO_REAL, PCF_TO_INSTANT, PCF_TO_TIME};
    pcf_value converted;
    bool ambiguous = false;
    const char *why = pcf_scan_convert(&converted, &ambiguous, scan, index, value, targets[show]);
    char date[PCF_DATE_SIZE];
    if (why) {
        pcf_buf_printf(out, "<%s>", ambiguous ? "?" : why);
    } else if (show >= AS_DATE && converted.type != PCF_NULL) {
        pcf_date_format(date, converted.integer);
        pcf_buf_puts(out, date + (show == AS_TIME ? strlen("1970-01-01T") : 0));
    } else {
        pcf_value_print(out, &converted);
    }
}

static void print_value(pcf_buf *out, pcf_scan *scan, const pcf_row *row, int index, showing show)
{
    static const char *const types[] = {"null", "bool", "int", "real", "text", "json", "blob"};
    const pcf_value *value = show == AS_KEY ? &row->key : &row->values[index];
    if (row->problems[index])
        pcf_buf_printf(out, "<%s>", row->problems[index]);
    else if (show <= AS_TIME)
        print_converted(out, scan, index, value, show);
    else if (show == AS_TYPE)
        pcf_buf_puts(out, types[value->type]);
    else if (show == AS_ROW)
        pcf_buf_printf(out, "%d", (int)row->number);
    else if (value->type == PCF_TEXT && memchr(value->bytes, 0, value->size))
        pcf_buf_json_text(out, value->bytes, value->size);
    else
        pcf_value_print(out, value);
}

static pcf_status print_rows(pcf_buf *out, pcf_scan *scan, const request *wanted)
{
    for (;;) {
        const pcf_row *row = NULL;
        PCF_TRY(pcf_scan_next(&row, scan, diags));
        if (!row)
            return PCF_OK;
        const char *separator = "";
        for (int i = 0; i < (int)wanted->count; i++) {
            if (i == wanted->where)
                continue;
            pcf_buf_puts(out, separator);
            print_value(out, scan, row, i, wanted->shows[i]);
            separator = "|";
        }
        if (row->problem && row->problem_value < 0)
            pcf_buf_puts(out, " <bad row>");
        pcf_buf_putc(out, '\n');
    }
}

static const char *first_error(void)
{
    for (size_t i = 0; i < pcf_diags_count(diags); i++)
        if (pcf_diags_at(diags, i)->severity == PCF_ERROR)
            return test_format("!%s", pcf_diags_at(diags, i)->code);
    return "!";
}

const char *rows_in(pcf_source *source, const char *entity, const char *values)
{
    request wanted = {.where = -1};
    for (const char *end = strstr(values, " ; "); end; values = end + 3, end = strstr(values, " ; "))
        add_value(&wanted, test_format("%.*s", (int)(end - values), values));
    add_value(&wanted, values);

    pcf_entity *found = NULL;
    pcf_scan *scan = NULL;
    pcf_buf out = {0};
    bool ok = pcf_source_entity(&found, source, entity, diags) == PCF_OK &&
              pcf_scan_open(&scan, found, wanted.exprs, wanted.count, wanted.where, diags) == PCF_OK &&
              print_rows(&out, scan, &wanted) == PCF_OK;
    const char *result = ok ? test_format("%s", pcf_buf_text(&out)) : first_error();
    pcf_buf_free(&out);
    pcf_scan_close(scan);
    return result;
}

const char *rows_of(const pcf_source_settings *settings, const char *entity, const char *values)
{
    pcf_source *source = NULL;
    clear_diags();
    if (pcf_source_open(&source, settings, NULL, diags) != PCF_OK)
        return first_error();
    if (pcf_source_is_nameless(source) && !pcf_source_offers(source, entity))
        pcf_source_name_table(source, entity);
    const char *result = rows_in(source, entity, values);
    pcf_source_review(source, diags);
    pcf_source_close(source);
    return result;
}

const char *rows_of_file(const char *path, const char *text, const char *values)
{
    write_file(path, text);
    return rows_of(&(pcf_source_settings){.path = path, .default_primary_key = NAMES("id")}, "t", values);
}

const char *repeated(const char *before, const char *text, size_t times, const char *after)
{
    pcf_buf out = {0};
    for (size_t i = 0; i < times; i++)
        pcf_buf_puts(&out, text);
    const char *result = test_format("%s%s%s", before, pcf_buf_text(&out), after);
    pcf_buf_free(&out);
    return result;
}
