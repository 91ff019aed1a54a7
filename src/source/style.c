/* How an entity writes its numbers and dates: as the settings say, or else as its own values show. */
#include "source/entity.h"
#include "source/options.h"

pcf_style pcf_entity_style(const pcf_entity *entity, bool strict)
{
    const pcf_source_settings *settings = entity->source->settings;
    char decimal = settings->decimal ? pcf_option_decimal(settings) : '\0';
    return (pcf_style){.decimal = decimal,
                       .only_decimal = decimal && strict,
                       .dates = settings->date_order,
                       .only_dates = settings->date_order != PCF_DATES_UNSAID,
                       .epoch = settings->epoch,
                       .dates_from_1904 = entity->table.dates_from_1904};
}

/* What numbers show of Unix time is not passed on, since a query may well have scaled them. */
static void merge(pcf_evidence *into, const pcf_evidence *from)
{
    into->point = into->point || from->point;
    into->comma = into->comma || from->comma;
    into->affixed_point = into->affixed_point || from->affixed_point;
    into->affixed_comma = into->affixed_comma || from->affixed_comma;
    into->day_first = into->day_first || from->day_first;
    into->month_first = into->month_first || from->month_first;
}

static pcf_status survey_row(void *arg, const pcf_cursor *row, pcf_diags *diags)
{
    (void)diags;
    pcf_table *table = arg;
    for (size_t i = 0; i < row->width; i++)
        pcf_evidence_add(&table->attributes.at[i]->evidence, &row->cells[i]);
    return PCF_OK;
}

/* One pass serves every column. If it fails there is less evidence, so that more values are refused as ambiguous. */
static void survey(pcf_entity *entity)
{
    pcf_table *table = &entity->table;
    if (table->surveyed)
        return;
    table->surveyed = true;
    pcf_diags *ignored = pcf_diags_new();
    if (ignored)
        pcf_table_walk(table, table->attributes.count, entity->source->connection.host, survey_row, table, ignored);
    pcf_diags_free(ignored);
    for (size_t i = 0; i < table->attributes.count; i++)
        if (!table->attributes.at[i]->evidence.words && !table->attributes.at[i]->is_unnamed)
            merge(&table->evidence, &table->attributes.at[i]->evidence);

    /* A query may have left out the very rows that show the style. */
    for (size_t k = 0; k < entity->inputs.count; k++) {
        pcf_entity *input = entity->inputs.at[k];
        survey(input);
        merge(&table->evidence, &input->table.evidence);
        for (size_t i = 0; i < table->attributes.count; i++) {
            pcf_attribute *attribute = table->attributes.at[i];
            const pcf_attribute *origin = pcf_table_column(&input->table, attribute->folded);
            if (origin)
                merge(&attribute->evidence, &origin->evidence);
        }
    }
}

static char sole_mark(const pcf_evidence *evidence)
{
    if (evidence->point == evidence->comma)
        return '\0';
    return evidence->point ? '.' : ',';
}

/* Other columns settle the mark only if nothing speaks against them, for `1,2` may as well be a list. */
static void learn_decimal(pcf_style *style, const pcf_table *table, const pcf_evidence *column)
{
    pcf_evidence marks = {.point = column->point || (column->affixed_point && !style->plain_only),
                          .comma = column->comma || (column->affixed_comma && !style->plain_only)};
    style->decimal = sole_mark(&marks);
    if (marks.point || marks.comma)
        return;
    char elsewhere = sole_mark(&table->evidence);
    if (elsewhere == '.' || table->semicolons)
        style->decimal = elsewhere;
    style->assume_point = !table->semicolons && elsewhere != ',';
}

void pcf_entity_learn_style(pcf_style *style, pcf_entity *entity, const pcf_evidence *column)
{
    survey(entity);
    style->learnt = true;
    style->numbers = column->numbers;
    if (!style->decimal)
        learn_decimal(style, &entity->table, column);
    if (style->dates == PCF_DATES_UNSAID && column->day_first != column->month_first)
        style->dates = column->day_first ? PCF_DATES_DMY : PCF_DATES_MDY;
}
