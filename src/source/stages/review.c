/* Warnings about a layout that depend on what the connector takes from it. */
#include <inttypes.h>

#include "source/names.h"
#include "source/stages/stages.h"

const pcf_layout *pcf_entity_layout(const pcf_entity *entity)
{
    return &entity->table.layout;
}

int64_t pcf_entity_header_row(const pcf_entity *entity)
{
    return entity->table.header_row;
}

/* Rows. */

static bool is_odd_row(const pcf_finding *finding)
{
    return finding->kind >= PCF_FOUND_UNITS_ROW && finding->kind <= PCF_FOUND_TOTALS_ROW;
}

static void warn_of_row(pcf_entity *entity, const pcf_finding *finding, pcf_diags *diags)
{
    pcf_place place = {.file = entity->table.file, .entity = entity->name, .row = finding->row, .value = finding->text};
    if (finding->kind == PCF_FOUND_TOTALS_ROW) {
        entity->warned_of_totals = true;
        pcf_warn(diags, PCF_DIAG_TOTALS_ROW, &place,
                 "this row looks like a total of other rows, but it is read as data");
    } else if (finding->kind == PCF_FOUND_UNITS_ROW) {
        pcf_warn(diags, PCF_DIAG_UNITS_ROW, &place,
                 "this row looks like units or more headings, but it is read as data");
        pcf_hint(diags,
                 "skip the row with the entity's 'where', or add it to the column names with 'header: [%" PRId64
                 ", %" PRId64 "]'",
                 entity->table.header_row, finding->row);
    } else {
        pcf_warn(diags, PCF_DIAG_GROUP_ROW, &place, "this row looks like %s, but it is read as data",
                 finding->kind == PCF_FOUND_RULE_ROW ? "a line of dashes" : "a heading or a remark");
    }
    pcf_hint(diags, "skip the row with the entity's 'where'");
}

void pcf_entity_review_row(size_t *next, pcf_entity *entity, int64_t number, pcf_diags *diags)
{
    for (pcf_layout *layout = &entity->table.layout; *next < layout->findings.count; ++*next) {
        pcf_finding *finding = &layout->findings.at[*next];
        if (!is_odd_row(finding) || finding->row < number)
            continue;
        if (finding->row > number)
            return;
        if (!finding->is_told)
            warn_of_row(entity, finding, diags);
        finding->is_told = true;
    }
}

/* Columns. */

static bool is_filled(const pcf_entity *entity, const char *attribute)
{
    return pcf_names_include(entity->settings->fill_down, attribute) || entity->settings->fill_merged;
}

static void review_column(const pcf_entity *entity, const pcf_finding *finding, pcf_diags *diags)
{
    const pcf_attribute *attribute = pcf_table_find_column(&entity->table, finding->attribute);
    pcf_place place = {.file = entity->table.file, .entity = entity->name, .row = finding->row};
    if (!attribute)
        return;
    if (finding->kind == PCF_FOUND_UNNAMED_COLUMN && !attribute->is_read && attribute->types) {
        pcf_warn(diags, PCF_DIAG_UNNAMED_COLUMN, &place,
                 "column %zu has data but no name, and the connector does not read it", finding->column + 1);
        pcf_hint(
            diags,
            "use the name %s for this column, or list both rows in the entity's 'header' if the name is in another row",
            attribute->name);
    } else if (finding->kind == PCF_FOUND_REPEATED_NAME && attribute->is_read) {
        pcf_warn(
            diags, PCF_DIAG_REPEATED_ATTRIBUTE, &place,
            "the header has the name '%s' again in column %zu, but this name refers only to the first of these columns",
            attribute->name, finding->column + 1);
        pcf_hint(diags, "to read column %zu, use the name '%s'", finding->column + 1, finding->text);
    } else if (finding->kind == PCF_FOUND_MERGED_COLUMN && attribute->is_read && !is_filled(entity, attribute->name)) {
        pcf_warn(diags, PCF_DIAG_MERGED_CELLS, &place,
                 "'%s' has cells that are merged across rows, and only the top row of each merged cell gets the value",
                 attribute->name);
        pcf_hint(diags, "to give the value to every row, set 'merged: fill' on the entity");
    }
}

void pcf_source_review(const pcf_source *source, pcf_diags *diags)
{
    for (size_t i = 0; i < source->entities.count; i++) {
        const pcf_entity *entity = source->entities.at[i];
        const pcf_layout *layout = &entity->table.layout;
        for (size_t k = 0; entity->status == PCF_OK && k < layout->findings.count; k++)
            if (layout->findings.at[k].kind >= PCF_FOUND_UNNAMED_COLUMN)
                review_column(entity, &layout->findings.at[k], diags);
    }
}
