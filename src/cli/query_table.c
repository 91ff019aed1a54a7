/* Writes a query's rows as a table. The first rows set the widths of the columns, and the rest stream past. */
#include <stdlib.h>
#include <string.h>

#include "base/read/ascii.h"
#include "cli/query_output.h"

enum { MEASURED_ROWS = 1000, MEASURED_BYTES = 4 << 20, MAX_WIDTH = 80 };

typedef struct column {
    size_t width;
    bool has_text; /**< Otherwise it has only numbers, which are set to the right. */
} column;

typedef struct table {
    pcf_query *query;
    size_t count;
    column *columns;
    FILE *cells; /**< Those that wait to be written: escaped text, each with a NUL after it. */
    char *text;
    size_t size;
} table;

static void hold_cell(table *t, const char *text, size_t size)
{
    cli_print_bytes(t->cells, text, size);
    putc('\0', t->cells);
}

static void hold_row(table *t)
{
    for (size_t i = 0; i < t->count; i++) {
        pcf_type type = pcf_query_value(t->query, i).type;
        pcf_value text = pcf_query_text(t->query, i);
        t->columns[i].has_text |= type != PCF_NULL && type != PCF_INT && type != PCF_REAL;
        hold_cell(t, text.bytes, text.size);
    }
}

static void measure(table *t)
{
    size_t index = 0;
    for (const char *cell = t->text; cell < t->text + t->size; cell += strlen(cell) + 1) {
        column *measured = &t->columns[index];
        size_t width = cli_text_width(cell);
        if (width > measured->width)
            measured->width = width < MAX_WIDTH ? width : MAX_WIDTH;
        index = index + 1 < t->count ? index + 1 : 0;
    }
}

static void write_blanks(size_t count)
{
    static const char blanks[] = "                                ";
    for (size_t size = 0; count > 0; count -= size) {
        size = count < sizeof blanks ? count : sizeof blanks - 1;
        fwrite_unlocked(blanks, 1, size, stdout);
    }
}

/* `*blanks` are owed from the cells before, and are written only if text follows them.
 * A long cell is never cut; it pushes the rest along. */
static void write_cell(size_t *blanks, const column *current, const char *text, size_t size, size_t width)
{
    size_t padding = width < current->width ? current->width - width : 0;
    *blanks += current->has_text ? 0 : padding;
    if (size) {
        write_blanks(*blanks);
        fwrite_unlocked(text, 1, size, stdout);
        *blanks = 0;
    }
    *blanks += 2 + (current->has_text ? padding : 0);
}

/* Write the row that starts at `cell`, and return the next. */
static const char *write_row(const table *t, const char *cell)
{
    size_t blanks = 0;
    for (size_t i = 0; i < t->count; i++, cell += strlen(cell) + 1)
        write_cell(&blanks, &t->columns[i], cell, strlen(cell), cli_text_width(cell));
    putchar('\n');
    return cell;
}

static void write_rule(const table *t)
{
    for (size_t i = 0; i < t->count; i++) {
        fputs(i ? "  " : "", stdout);
        for (size_t k = 0; k < t->columns[i].width; k++)
            putchar('-');
    }
    putchar('\n');
}

static pcf_status flush_held(table *t)
{
    return fflush(t->cells) == 0 && !ferror(t->cells) ? PCF_OK : cli_system_error("cannot format the table");
}

static pcf_status write_held(table *t)
{
    PCF_TRY(flush_held(t));
    measure(t);
    const char *cell = write_row(t, t->text);
    write_rule(t);
    while (cell < t->text + t->size)
        cell = write_row(t, cell);
    return PCF_OK;
}

/* Only a cell that may need escapes, or has wide characters, is held on its way. */
static pcf_status stream_row(table *t)
{
    size_t blanks = 0;
    for (size_t i = 0; i < t->count; i++) {
        pcf_value text = pcf_query_text(t->query, i);
        if (pcf_ascii_prefix(text.bytes, text.size, false) == text.size) {
            write_cell(&blanks, &t->columns[i], text.bytes, text.size, text.size);
            continue;
        }
        if (fseek(t->cells, 0, SEEK_SET) != 0)
            return cli_system_error("cannot format the table");
        hold_cell(t, text.bytes, text.size);
        PCF_TRY(flush_held(t));
        write_cell(&blanks, &t->columns[i], t->text, strlen(t->text), cli_text_width(t->text));
    }
    putchar('\n');
    return PCF_OK;
}

static pcf_status write_rows(table *t, pcf_diags *diags)
{
    bool has_row = false;
    pcf_status status = pcf_query_step(&has_row, t->query, diags);
    if (status != PCF_OK)
        return status;
    for (size_t i = 0; i < t->count; i++) {
        const char *name = pcf_query_column_name(t->query, i);
        hold_cell(t, name, strlen(name));
    }
    for (int rows = 0; has_row && rows < MEASURED_ROWS && ftell(t->cells) < MEASURED_BYTES; rows++) {
        hold_row(t);
        status = pcf_query_step(&has_row, t->query, diags);
    }
    pcf_status written = write_held(t);
    for (; has_row && written == PCF_OK && !ferror(stdout); status = pcf_query_step(&has_row, t->query, diags))
        written = stream_row(t);
    return status != PCF_OK ? status : written;
}

pcf_status cli_write_table(pcf_query *query, pcf_diags *diags)
{
    table t = {.query = query, .count = pcf_query_column_count(query)};
    t.columns = calloc(t.count, sizeof *t.columns);
    t.cells = t.columns ? open_memstream(&t.text, &t.size) : NULL;
    pcf_status status = t.cells ? write_rows(&t, diags) : cli_system_error("cannot format the table");
    if (t.cells)
        (void)fclose(t.cells);
    free(t.text);
    free(t.columns);
    return status;
}
