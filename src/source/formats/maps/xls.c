/* The records of an .xls workbook: that each sheet has its end, and what GDAL leaves blank or out, which is the results
 * of formulas, truth values, errors and merged cells. */
#include "base/bytes.h"
#include "base/file.h"
#include "base/read/encoding.h"
#include "base/value.h"
#include "source/formats/maps/compound.h"
#include "source/formats/maps/map.h"

enum { LARGEST_FILE = 1 << 30, BIFF8 = 0x600, NO_NUMBER = 0xFFFF, MERGE_SIZE = 8 };

enum record_type {
    FORMULA = 0x06,
    END = 0x0A,
    DATE_MODE = 0x22,
    PASSWORD = 0x2F,
    SHEET = 0x85,
    NUMBERS = 0xBD,
    MERGES = 0xE5,
    SHARED_TEXT = 0xFD,
    NUMBER = 0x203,
    TEXT = 0x204,
    TRUTH_OR_ERROR = 0x205,
    FORMULA_TEXT = 0x207,
    SHORT_NUMBER = 0x27E,
    BEGINNING = 0x809
};

typedef struct record {
    unsigned type;
    const char *data;
    size_t size;
} record;

typedef struct walk {
    pcf_map *map;
    pcf_buf stream, text;
    bool is_biff8, failed;
} walk;

/* 0 past the end of the record. */
static size_t number_at(const record *from, size_t at, size_t size)
{
    return at + size <= from->size ? pcf_little_endian(from->data + at, size) : 0;
}

static bool next_record(record *out, size_t *at, const walk *job)
{
    const record all = {0, job->stream.data, job->stream.size};
    *out = (record){(unsigned)number_at(&all, *at, 2), NULL, number_at(&all, *at + 2, 2)};
    *at += 4 + out->size;
    if (*at <= all.size)
        out->data = all.data + *at - out->size;
    return out->data != NULL;
}

/* Text that has its length in `width` bytes at `at`. NULL if it is not all there. */
static const char *text_at(walk *job, const record *from, size_t at, size_t width)
{
    bool is_wide = job->is_biff8 && number_at(from, at + width, 1) & 1;
    size_t size = number_at(from, at, width) << is_wide;
    at += width + job->is_biff8;
    const char *encoding = is_wide ? "UTF-16LE" : job->is_biff8 ? "ISO-8859-1" : "windows-1252";
    pcf_buf_clear(&job->text);
    if (at + size > from->size || !pcf_decode_text(&job->text, encoding, from->data + at, size))
        return NULL;
    const char *text = pcf_arena_strdup(&job->map->arena, pcf_buf_text(&job->text));
    job->failed |= !text;
    return text;
}

static pcf_value error_named(size_t code)
{
    static const char *const names[] = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"};
    size_t index = (code + 1) / 7; /* They are 0, 7, 15, 23, 29, 36 and 42. */
    return pcf_text(names[index < PCF_COUNT(names) ? index : PCF_COUNT(names) - 1]);
}

/* A result that is text comes in a later record. */
static pcf_value result_of(const record *formula)
{
    if (number_at(formula, 12, 2) != NO_NUMBER) {
        uint64_t bits = number_at(formula, 6, 8);
        double real = 0;
        memcpy(&real, &bits, sizeof real);
        return pcf_real(real);
    }
    size_t kind = number_at(formula, 6, 1);
    size_t code = number_at(formula, 8, 1);
    return kind == 0 ? pcf_text("#VALUE!") : kind == 1 ? pcf_bool(code) : kind == 2 ? error_named(code) : pcf_null();
}

static void note_cell(walk *job, pcf_sheet_notes *sheet, const record *cell, pcf_value value)
{
    pcf_extra_cell extra = {(int64_t)number_at(cell, 0, 2) + 1, number_at(cell, 2, 1), value};
    job->failed |= !PCF_PUSH(&job->map->arena, sheet->cells, extra);
}

static void note_record(walk *job, pcf_sheet_notes *sheet, const record *item)
{
    if (item->type == NUMBERS || item->type == SHARED_TEXT || item->type == NUMBER || item->type == TEXT ||
        item->type == SHORT_NUMBER)
        sheet->last_row = (int64_t)number_at(item, 0, 2) + 1;
    if (item->type == FORMULA)
        note_cell(job, sheet, item, result_of(item));
    if (item->type == TRUTH_OR_ERROR)
        note_cell(job, sheet, item,
                  number_at(item, 7, 1) ? error_named(number_at(item, 6, 1)) : pcf_bool(number_at(item, 6, 1)));
    const char *text = item->type == FORMULA_TEXT && sheet->cells.count > 0 ? text_at(job, item, 0, 2) : NULL;
    if (text)
        sheet->cells.at[sheet->cells.count - 1].value = pcf_text(text);
    for (size_t at = 2; item->type == MERGES && at + MERGE_SIZE <= item->size; at += MERGE_SIZE) {
        pcf_cell_range range = {(int64_t)number_at(item, at, 2) + 1, (int64_t)number_at(item, at + 2, 2) + 1,
                                number_at(item, at + 4, 1), number_at(item, at + 6, 1)};
        job->failed |= !PCF_PUSH(&job->map->arena, sheet->merges, range);
    }
}

/* A chart on the sheet has a beginning and an end of its own. */
static bool read_sheet(walk *job, const record *entry)
{
    pcf_sheet_notes sheet = {text_at(job, entry, 6, 1)};
    size_t at = number_at(entry, 0, 4);
    record item;
    int depth = 0;
    do {
        if (!next_record(&item, &at, job))
            return false;
        depth += (item.type == BEGINNING) - (item.type == END);
        if (depth == 1)
            note_record(job, &sheet, &item);
    } while (depth > 0);
    job->failed |= sheet.name && !PCF_PUSH(&job->map->arena, job->map->sheets, sheet);
    return item.type == END;
}

/* Why it cannot be read, or NULL. */
static const char *read_workbook(walk *job)
{
    record item;
    for (size_t at = 0; next_record(&item, &at, job);) {
        if (item.type == END)
            return NULL;
        if (item.type == PASSWORD)
            return "it is encrypted";
        if (item.type == BEGINNING)
            job->is_biff8 = number_at(&item, 0, 2) == BIFF8;
        if (item.type == DATE_MODE)
            job->map->dates_from_1904 = number_at(&item, 0, 2) == 1;
        if (item.type == SHEET && number_at(&item, 5, 1) == 0 && !read_sheet(job, &item))
            break;
    }
    return "it is incomplete or damaged";
}

pcf_status pcf_prepare_xls(pcf_map *map, pcf_diags *diags)
{
    pcf_buf file = {0};
    walk job = {map};
    int error = pcf_file_read(&file, map->connection->path, LARGEST_FILE);
    const char *fault = "it is incomplete or damaged, or it is another kind of Office file";
    if (!error && pcf_compound_workbook(&job.stream, &file))
        fault = read_workbook(&job);
    bool failed = file.failed || job.failed || job.stream.failed || job.text.failed;
    pcf_buf_free(&file);
    pcf_buf_free(&job.stream);
    pcf_buf_free(&job.text);
    if (failed || error)
        return failed ? pcf_nomem(diags) : pcf_text_file_unreadable(map->connection->shown, error, diags);
    return fault ? pcf_map_damaged(map, diags, "%s", fault) : pcf_stage_file(map, ".xls", diags);
}
