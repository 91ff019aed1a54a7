/* Printing an entity's settings, each with its reason and the rows that it leaves out. */
#include "init/survey.h"
#include "init/yaml.h"
#include "source/layout.h"

#define INDENT "        "

/* YAML allows 1,024 characters without a `?`, and an escape takes six. */
enum { LONGEST_PLAIN_KEY = 160 };

static const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

void pcf_survey_print_names(pcf_buf *out, pcf_survey_columns columns, const char *format)
{
    bool is_list = columns.count > 1;
    for (size_t i = 0; i < columns.count; i++)
        pcf_yaml_write(out, format, i > 0 ? ", " : is_list ? "[" : "", columns.at[i]->name);
    pcf_buf_puts(out, is_list ? "]" : "");
}

static void print_list(pcf_buf *out, const char *before, pcf_names names, const char *after)
{
    for (size_t i = 0; i < names.count; i++)
        pcf_yaml_write(out, "%s%y", i > 0 ? ", " : before, names.at[i]);
    pcf_buf_puts(out, names.count > 0 ? after : "");
}

/* A header that is found stays a comment, so that titles above it may come and go. */
static void print_header(pcf_buf *out, const pcf_survey_table *table)
{
    const pcf_entity_settings *settings = table->layout.settings;
    int64_t above = pcf_entity_layout(table->entity)->counts[PCF_FOUND_ROW_ABOVE];
    for (size_t i = 0; i < settings->header_rows.count; i++)
        pcf_yaml_write(out, "%s%d", i > 0 ? ", " : INDENT "header: [", settings->header_rows.at[i]);
    if (settings->header_rows.count > 0)
        pcf_buf_puts(out, "]  # the names in these rows are joined");
    else if (settings->no_header)
        pcf_buf_puts(out, INDENT "header: none  # the first row looks like data");
    else if (settings->header > 0)
        pcf_yaml_write(out, INDENT "header: %d  # this row has the column names, but some look like data",
                       settings->header);
    else if (above > 0 && !settings->from)
        pcf_yaml_write(out, INDENT "# header: %d  # pcf finds this row automatically",
                       pcf_entity_header_row(table->entity));
    else
        return;
    pcf_yaml_write(out, above > 0 ? " (skips %d row%s above the header)\n" : "\n", above, plural(above));
}

static void print_ragged(pcf_buf *out, const pcf_survey_table *table)
{
    const pcf_layout *found = pcf_entity_layout(table->entity);
    int64_t rows = found->counts[PCF_FOUND_SHORT_ROW] + found->counts[PCF_FOUND_STRAY_ROW];
    if (table->layout.settings->ragged == PCF_RAGGED_PAD)
        pcf_yaml_write(out, INDENT "ragged: pad  # reads the missing last cells of %d short row%s as empty\n", rows,
                       plural(rows));
    else if (table->layout.settings->ragged == PCF_RAGGED_SKIP)
        pcf_yaml_write(out, INDENT "ragged: skip  # skips %d row%s with the wrong number of cells and no data\n", rows,
                       plural(rows));
}

static int64_t print_where(pcf_buf *out, const pcf_survey_layout *layout)
{
    int64_t rows = 0;
    for (size_t i = 0; i < layout->filters.count; i++) {
        const pcf_survey_filter *filter = &layout->filters.at[i];
        pcf_yaml_write(out, INDENT "# 'where' skips %d row%s of %s (%srow %d)", filter->rows, plural(filter->rows),
                       filter->what, filter->rows > 1 ? "from " : "", filter->first_row);
        if (filter->label)
            pcf_yaml_write(out, "%s the row where \"%c\" is '%c'", filter->rows > 1 ? ", such as" : ":",
                           filter->label_column, filter->label);
        pcf_buf_puts(out, ".\n");
        rows += filter->rows;
    }
    if (rows > 0 && pcf_yaml_needs_escapes(layout->settings->where.text)) {
        pcf_yaml_write(out, INDENT "where: %y\n", layout->settings->where.text);
        return rows;
    }
    for (size_t i = 0; i < layout->filters.count; i++)
        pcf_yaml_write(out, "%s" INDENT "  %s\n", i == 0 ? INDENT "where: >-\n" : "", layout->filters.at[i].sql);
    return rows;
}

static void print_layout(pcf_buf *out, const pcf_survey_table *table)
{
    const pcf_survey_layout *layout = &table->layout;
    print_header(out, table);
    print_ragged(out, table);
    if (layout->settings->fill_merged)
        pcf_buf_puts(out, INDENT "merged: fill  # each row of a merged cell gets its value\n");
    print_list(out, INDENT "fillDown: [", layout->settings->fill_down,
               "]  # only the first row of each group has a value\n");
    print_list(out, INDENT "# fillDown: [", layout->may_fill_down,
               "]  # remove the first # if an empty cell means \"same as above\"\n");
    int64_t others = pcf_entity_account(table->entity).unused - print_where(out, layout);
    if (layout->settings->from)
        pcf_yaml_write(out,
                       INDENT "# The workbook defines this table. The table does not include %d row%s of the sheet.\n",
                       others, plural(others));
    else if ((others -= pcf_entity_layout(table->entity)->counts[PCF_FOUND_ROW_ABOVE]) > 0)
        pcf_yaml_write(out, INDENT "# Skipped as copies of the header, or as notes beside the table: %d row%s.\n",
                       others, plural(others));
}

static void print_key(pcf_buf *out, const pcf_survey_table *table)
{
    static const char *const advice[] = {
        [PCF_KEY_SOUND] = NULL,
        [PCF_KEY_DOUBTFUL] = "No ID column was found. This key is unique today, but if a row's key changes, the row "
                             "becomes a new element.",
        [PCF_KEY_COUNTER] =
            "Only this row counter is unique. If an export renumbers the rows, they update the wrong elements.",
        [PCF_KEY_UNTESTED] = "The table has no rows, so this key was not tested."};
    if (advice[table->key_quality])
        pcf_yaml_write(out, INDENT "# %s\n", advice[table->key_quality]);
    pcf_buf_puts(out, INDENT "primaryKey: ");
    pcf_survey_print_names(out, table->key, "%s%y");
    pcf_buf_putc(out, '\n');
    bool has_guids = false;
    for (size_t i = 0; i < table->key.count; i++)
        has_guids |= table->key.at[i]->has_ifc_guids;
    if (table->compares_case)
        pcf_yaml_write(out, INDENT "keyCase: sensitive  # %s may differ only in letter case\n",
                       has_guids ? "two IFC GUIDs" : "these keys");
    if (table->repeated_rows > 0)
        pcf_yaml_write(out, INDENT "duplicates: first  # skips %d repeated row%s (the same in every column)\n",
                       table->repeated_rows, plural(table->repeated_rows));
}

void pcf_survey_print_entity(pcf_buf *out, const pcf_survey_table *table)
{
    int64_t rows = pcf_entity_row_count(table->entity);
    pcf_yaml_write(out, strlen(table->entity_name) > LONGEST_PLAIN_KEY ? "      ? %y\n      " : "      %y",
                   table->entity_name);
    pcf_yaml_write(out, ":  # %d row%s\n", rows, plural(rows));
    if (table->parent)
        pcf_yaml_write(out, INDENT "from: %y\n" INDENT "each: %y\n", table->parent->entity_name, table->each);
    else if (table->from != table->entity_name || (table->layout.settings && table->layout.settings->from))
        pcf_yaml_write(out, INDENT "from: %y\n", table->from);
    if (table->keyed)
        pcf_buf_puts(out, INDENT
                     "keyed: true  # a row for each member of an object, with the member's name in the column 'key'\n");
    if (table->layout.settings)
        print_layout(out, table);
    print_key(out, table);
}
