/* Printing a survey as a connector, with comments for someone who has not seen one before. */
#include "base/number.h"
#include "base/text.h"
#include "init/catalogue.h"
#include "init/maps.h"
#include "init/service.h"
#include "init/words.h"
#include "init/yaml.h"

enum { LONGEST_ALIAS_STEM = 16 };

static const char *const type_names[] = {
    [PCF_GUESS_BOOLEAN] = "boolean", [PCF_GUESS_INT] = "int",       [PCF_GUESS_LONG] = "long",
    [PCF_GUESS_DOUBLE] = "double",   [PCF_GUESS_DATE] = "dateTime", [PCF_GUESS_BINARY] = "binary",
    [PCF_GUESS_STRING] = "string"};

static const char *const date_order_names[] = {
    [PCF_DATES_DMY] = "dmy", [PCF_DATES_MDY] = "mdy", [PCF_DATES_YMD] = "ymd"};

static bool reads_stdin(const pcf_survey *survey)
{
    return survey->settings.path && strcmp(survey->settings.path, "-") == 0;
}

/* The ending keeps the schema's name and alias clear of those of BIS, and of the words of ECSQL. */
static void print_head(pcf_buf *out, const pcf_survey *survey)
{
    char alias[LONGEST_ALIAS_STEM + 1] = "";
    for (size_t i = 0; i < LONGEST_ALIAS_STEM && survey->title[i]; i++)
        alias[i] = pcf_lower(survey->title[i]);
    pcf_yaml_write(out, "# yaml-language-server: $schema=%c\n#\n", PCF_JSON_SCHEMA_PATH);
    pcf_yaml_write(out,
                   "# 'pcf init' wrote this connector. Save it as connector.yaml, in any folder, and run:\n#\n"
                   "#   pcf sync connector.yaml %s.bim%s\n#\n",
                   alias, reads_stdin(survey) ? " < SOURCE" : "");
    for (size_t i = 0; i < survey->variables.count; i++)
        pcf_yaml_write(
            out, "# Set %c to the secret that you gave, as an environment variable. pcf did not save the value here.\n",
            survey->variables.at[i]);
    pcf_yaml_write(out, "# Check the keys and types before the first sync. A key decides which element a row updates.\n"
                        "# Later, a type can only change to a wider type, for example, from int to double.\n"
                        "# 'pcf plan' shows what a sync would do.\n");
    for (size_t i = 0; i < survey->left_out.count; i++)
        pcf_yaml_write(out, "%s# %c\n", i == 0 ? "#\n" : "", survey->left_out.at[i]);
    pcf_yaml_write(out,
                   "\nconnector: {name: %y, version: 1.0.0}\n\n"
                   "# The schema that contains the classes that are declared below.\n"
                   "dynamicSchema: {name: %sData, alias: %sdata}\n\n",
                   survey->title, survey->title, alias);
    pcf_buf_puts(
        out, "# A job fails if it would delete more than this percentage of what the connector wrote. This protects\n"
             "# you from an incomplete export. If you want to delete more, run the job with --max-delete 100%.\n"
             "job:\n  maxDelete: 25%\n\n");
    pcf_yaml_write(out,
                   "nodes:\n"
                   "  # The subject owns what this connector writes, and the model contains the elements. The iModel\n"
                   "  # identifies both by these names, so choose the names before the first sync.\n"
                   "  %y: {kind: subject}\n"
                   "  %y: {kind: model, modelClass: BisCore:PhysicalModel}\n\n",
                   survey->subject_key, survey->model_key);
}

static void print_setting(pcf_buf *out, const char *key, const char *value)
{
    if (value)
        pcf_yaml_write(out, "    %s: %y\n", key, value);
}

static void print_markers(pcf_buf *out, unsigned markers, const char *before, const char *after)
{
    for (size_t i = 0; pcf_survey_marker(i); i++) {
        if (!(markers & 1U << i))
            continue;
        pcf_yaml_write(out, "%s%y", before, pcf_survey_marker(i));
        before = ", ";
    }
    pcf_buf_puts(out, markers ? after : "");
}

static void print_loader(pcf_buf *out, const pcf_survey *survey)
{
    const pcf_source_settings *settings = &survey->settings;
    pcf_buf_puts(
        out, "  # The loader reads the source as entities (tables). To read a different source, use --source PATH.\n"
             "  loader:\n    kind: loader\n");
    print_setting(out, "format", settings->format);
    print_setting(out, "path", settings->path);
    print_setting(out, "url", settings->url);
    for (size_t i = 0; i < settings->headers.count; i++)
        pcf_yaml_write(out, "%s      %y: %y\n", i == 0 ? "    headers:\n" : "", settings->headers.at[i].name,
                       settings->headers.at[i].value);
    pcf_survey_print_paging(out, survey);
    print_setting(out, "encoding", settings->encoding);
    print_setting(out, "delimiter", settings->delimiter);
    if (settings->quote == PCF_QUOTE_BACKSLASH)
        pcf_buf_puts(out, "    quote: backslash  # a quote inside a value is written as \\\"\n");
    else if (settings->quote == PCF_QUOTE_NONE)
        pcf_buf_puts(out, "    quote: none  # values are not in quotes, so a quote is normal text\n");
    if (settings->date_order != PCF_DATES_UNSAID)
        pcf_yaml_write(out, "    dateOrder: %s  # the only order that fits all the dates\n",
                       date_order_names[settings->date_order]);
    print_markers(out, survey->markers, "    nulls: [",
                  "]  # found among numbers or dates, and read as \"no value\" in every column\n");
    print_markers(out, survey->other_markers,
                  "    # Read as text. Add to 'nulls' each word that means \"no value\": ", "\n");
    pcf_buf_puts(out, "    entities:\n");
    for (size_t i = 0; i < survey->tables.count; i++)
        pcf_survey_print_entity(out, survey->tables.at[i]);
}

static bool is_renamed(const pcf_survey_column *column)
{
    return column->property && !pcf_same_name(column->property, column->name);
}

/* A capital at the start is no loss, except to such as `kW`. */
static bool needs_label(const char *name, const char *heading)
{
    return pcf_lower(name[0]) != pcf_lower(heading[0]) || strcmp(name + 1, heading + 1) != 0 ||
           (name[0] != heading[0] && pcf_lower(name[1]) != name[1]);
}

/* On one line: XML, in which a schema is exchanged, has no room for control characters. */
static void print_label(pcf_buf *out, const char *heading)
{
    pcf_buf label = {0};
    bool follows_gap = false;
    for (size_t size = 0, rest = strlen(heading); rest > 0; heading += size, rest -= size) {
        uint32_t c = 0;
        size = pcf_utf8_decode(&c, heading, rest);
        bool is_gap = size == 0 || c <= ' ' || c == 0xFFFE || c == 0xFFFF;
        size += size == 0;
        if (!is_gap)
            pcf_buf_printf(&label, "%s%.*s", follows_gap && label.size > 0 ? " " : "", (int)size, heading);
        follows_gap = is_gap;
    }
    pcf_yaml_write(out, "label: %y", label.size > 0 ? pcf_buf_text(&label) : "?");
    out->failed |= label.failed;
    pcf_buf_free(&label);
}

static void print_property(pcf_buf *out, const pcf_survey_column *column)
{
    const char *type = type_names[column->type];
    if (!column->property) {
        pcf_yaml_write(out, "          # %c is skipped: %c\n", column->name, column->remark);
        return;
    }
    if (needs_label(column->property, column->name)) {
        pcf_yaml_write(out, "          %y: {type: %s, ", column->property, type);
        print_label(out, column->name);
        pcf_buf_putc(out, '}');
    } else {
        pcf_yaml_write(out, "          %y: %s", column->property, type);
    }
    const char *remark = column->remark || !column->is_unnamed ? column->remark : "this column has no heading";
    pcf_yaml_write(out, remark ? "  # %c\n" : "\n", remark);
}

/* A column of names makes a better label for an element than its key. */
static const pcf_survey_column *label_column(const pcf_survey_table *table)
{
    for (size_t i = 0; i < table->columns.count; i++) {
        const pcf_survey_column *column = table->columns.at[i];
        if (pcf_same_name(column->name, "name") && column->property && column->type == PCF_GUESS_STRING &&
            column->filled == pcf_entity_row_count(table->entity) &&
            (table->key.count > 1 || table->key.at[0] != column))
            return column;
    }
    return NULL;
}

static void print_props(pcf_buf *out, const pcf_survey_table *table)
{
    const char *heading = "      # On the left is the name in the iModel, and on the right is your column.\n"
                          "      props:  # every other property uses the column with the same name\n";
    const pcf_survey_column *label = label_column(table);
    if (table->key_is_code) {
        pcf_yaml_write(out, "%s        CodeValue: %a  # viewers show this code, which must be unique in the model\n",
                       heading, table->key.at[0]->name);
        heading = "";
    }
    if (label) {
        pcf_yaml_write(out, "%s        UserLabel: %a\n", heading, label->name);
        heading = "";
    }
    for (size_t i = 0; i < table->columns.count; i++) {
        const pcf_survey_column *column = table->columns.at[i];
        if (!is_renamed(column))
            continue;
        pcf_yaml_write(out, "%s        %y: %a\n", heading, column->property, column->name);
        heading = "";
    }
}

static void print_skipping(pcf_buf *out, const pcf_survey_table *table)
{
    if (table->keyless_rows > 0)
        pcf_yaml_write(
            out, "      onBadRow: skip  # skips rows with an empty key (%d found), and also rows with a bad value\n",
            table->keyless_rows);
}

static const pcf_survey_column *number_column(const pcf_survey_table *table, const char *const *names)
{
    for (size_t i = 0; i < table->columns.count; i++) {
        const pcf_survey_column *column = table->columns.at[i];
        bool is_number = column->type >= PCF_GUESS_INT && column->type <= PCF_GUESS_DOUBLE;
        if (is_number && pcf_words_include(column->name, names))
            return column;
    }
    return NULL;
}

/* Only in comments, since a name does not tell the unit or the datum. */
static void print_placement(pcf_buf *out, const pcf_survey_table *table)
{
    const pcf_survey_column *north = number_column(table, (const char *const[]){"latitude", "lat", NULL});
    const pcf_survey_column *east =
        number_column(table, (const char *const[]){"longitude", "lon", "lng", "long", NULL});
    bool on_earth = north && east;
    if (!on_earth) {
        north = number_column(table, (const char *const[]){"y", "northing", NULL});
        east = number_column(table, (const char *const[]){"x", "easting", NULL});
    }
    if (!north || !east || north == east)
        return;
    if (on_earth) {
        char latitude[PCF_NUMBER_SIZE];
        char longitude[PCF_NUMBER_SIZE];
        pcf_format_real(latitude, north->sample);
        pcf_format_real(longitude, east->sample);
        pcf_yaml_write(out,
                       "      # To draw each row, remove the # before 'placement' and 'geometry', and add this at the "
                       "top of the file:\n"
                       "      #   location: {latitude: %s, longitude: %s}\n"
                       "      # placement: {latitude: %a, longitude: %a}\n",
                       latitude, longitude, north->name, east->name);
    } else {
        pcf_yaml_write(out,
                       "      # If these columns are meters east and north, remove the # from the next two lines to "
                       "draw each row.\n"
                       "      # placement: {x: %a, y: %a}\n",
                       east->name, north->name);
    }
    pcf_buf_puts(out, "      # geometry: [{sphere: {radius: 0.5}}]\n");
}

static void print_element(pcf_buf *out, const pcf_survey *survey, const pcf_survey_table *table)
{
    bool has_bad_values = false;
    bool has_properties = false;
    for (size_t i = 0; i < table->columns.count; i++) {
        has_bad_values |= table->columns.at[i]->has_bad_values;
        has_properties |= table->columns.at[i]->property != NULL;
    }
    pcf_yaml_write(out,
                   "\n  # An element for each row of %c.\n  %y:\n    kind: element\n    %s: %y\n"
                   "    dmo:\n      irEntity: %y\n      ecElement:\n        name: %y\n",
                   table->entity_name, table->class_name, table->parent ? "parent" : "model",
                   table->parent ? table->parent->class_name : survey->model_key, table->entity_name,
                   table->class_name);
    if (needs_label(table->class_name, table->entity_name)) {
        pcf_buf_puts(out, "        ");
        print_label(out, table->entity_name);
        pcf_buf_putc(out, '\n');
    }
    pcf_yaml_write(out, "        baseClass: BisCore:PhysicalElement\n%s",
                   has_properties ? "        properties:\n" : "");
    for (size_t i = 0; i < table->columns.count; i++)
        if (table->columns.at[i] != table->drawing.column)
            print_property(out, table->columns.at[i]);
    print_props(out, table);
    if (table->parent) {
        pcf_buf_puts(out, "      parentAttr: ");
        pcf_survey_print_names(out, table->parent_key, "%s%a");
        pcf_buf_putc(out, '\n');
    }
    if (has_bad_values)
        pcf_buf_puts(
            out, "      onBadValue: clear  # some cells contain errors, which give a warning and an empty property\n");
    print_skipping(out, table);
    if (table->drawing.column)
        pcf_survey_print_drawing(out, survey, table);
    else
        print_placement(out, table);
}

static void print_reference(pcf_buf *out, const pcf_survey_table *table, const pcf_survey_reference *reference)
{
    bool is_declared = reference->columns.count > 0;
    if (is_declared)
        pcf_yaml_write(out, "\n  # A foreign key of %c refers to %c, so each row creates a link.\n", table->entity_name,
                       reference->target->entity_name);
    else
        pcf_yaml_write(out, "\n  # Every %c in %c is a key of %c, so each of these values creates a link.\n",
                       reference->column->name, table->entity_name, reference->target->entity_name);
    pcf_yaml_write(out,
                   "  %y:\n    kind: relationship\n    source: %y\n    target: %y\n    dmo:\n      irEntity: %y\n"
                   "      ecRelationship: {name: %y, baseClass: BisCore:ElementRefersToElements}\n      fromAttr: ",
                   reference->class_name, table->class_name, reference->target->class_name, table->entity_name,
                   reference->class_name);
    pcf_survey_print_names(out, table->key, "%s%a");
    pcf_buf_puts(out, "\n      toAttr: ");
    if (is_declared)
        pcf_survey_print_declared_end(out, table, reference);
    else
        pcf_yaml_write(out, "%a\n", reference->column->name);
    print_skipping(out, table);
}

void pcf_survey_print(pcf_buf *out, const pcf_survey *survey)
{
    print_head(out, survey);
    print_loader(out, survey);
    for (size_t t = 0; t < survey->tables.count; t++)
        print_element(out, survey, survey->tables.at[t]);
    for (size_t t = 0; t < survey->tables.count; t++)
        for (size_t r = 0; r < survey->tables.at[t]->references.count; r++)
            print_reference(out, survey->tables.at[t], &survey->tables.at[t]->references.at[r]);
}
