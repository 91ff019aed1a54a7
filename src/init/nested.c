/* Opening up nested columns. One is opened only if that loses nothing; otherwise it stays a string of JSON. */
#include "init/nested.h"

#include "base/read/json.h"
#include "base/text.h"
#include "init/words.h"

enum { DEEPEST = 12, MOST_TABLES = 200 };

/** What a column's values are. */
typedef struct shape {
    int64_t objects, lists, others;
    int64_t records, plain; /**< Among their members or items: objects, and anything else but null. */
    bool is_tag;            /**< All its text is GeoJSON's `Feature`. */
} shape;

typedef struct shapes {
    shape *at;
    size_t count;
} shapes;

typedef struct unfolding {
    pcf_survey *survey;
    pcf_source *source;
    pcf_survey_table *table;
    const char *features; /**< The attribute that holds the properties of its features, or NULL. */
} unfolding;

static void count_parts(shape *seen, const pcf_value *json)
{
    pcf_json_lexer lexer = pcf_json_lexer_of(json->bytes, json->size);
    bool is_object = *lexer.at++ == '{';
    seen->objects += is_object;
    seen->lists += !is_object;
    for (size_t i = 0; pcf_json_more(&lexer, i, is_object ? '}' : ']'); i++) {
        if (is_object) {
            pcf_json_name(&lexer);
            pcf_json_colon(&lexer);
        }
        int first = pcf_json_peek(&lexer);
        seen->records += first == '{';
        seen->plain += first != '{' && (first != 'n' || !is_object);
        pcf_json_skip(&lexer);
    }
    pcf_json_lexer_free(&lexer);
}

static pcf_status note_shapes(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    const shapes *all = arg;
    (void)scan;
    *go_on = true;
    for (size_t i = 0; i < all->count; i++) {
        const pcf_value *value = &row->values[i];
        shape *seen = &all->at[i];
        if (value->type == PCF_JSON) {
            count_parts(seen, value);
        } else if (value->type != PCF_NULL || row->problems[i]) {
            bool is_tag = value->type == PCF_TEXT && pcf_text_is(value->bytes, value->size, "Feature");
            seen->is_tag = is_tag && (seen->is_tag || seen->others == 0);
            seen->others++;
        }
    }
    return PCF_OK;
}

static pcf_status keep(unfolding *job, pcf_survey_column *column)
{
    return PCF_PUSH(&job->survey->arena, job->table->columns, column) ? PCF_OK : pcf_nomem(job->survey->diags);
}

/* It stays among the columns, since rows that differ in it are not the same. */
static pcf_status keep_unmapped(unfolding *job, pcf_survey_column *column, const char *why)
{
    column->is_unmappable = true;
    column->remark = why;
    return why ? keep(job, column) : pcf_nomem(job->survey->diags);
}

static const char *last_step(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && dot[1] ? dot + 1 : name;
}

/* A member called `parent.id` would be taken for the key of the outer row. */
static bool hides_outer_row(const pcf_entity *items)
{
    for (size_t i = 0; pcf_entity_attribute(items, i); i++) {
        const char *name = pcf_entity_attribute(items, i);
        if (pcf_text_is(name, strnlen(name, strlen("parent.")), "parent."))
            return true;
    }
    return false;
}

static pcf_status add_children(unfolding *job, pcf_survey_column *column, bool keyed)
{
    pcf_survey *survey = job->survey;
    pcf_entity_settings *settings = PCF_NEW(&survey->arena, pcf_entity_settings);
    const char *name = pcf_survey_free_name(survey, job->source, last_step(column->name), job->table->entity_name);
    pcf_diags *ignored = settings && name ? pcf_diags_new() : NULL;
    if (!ignored)
        return pcf_nomem(survey->diags);
    *settings = (pcf_entity_settings){
        .name = name, .from = pcf_entity_name(job->table->entity), .each = column->name, .keyed = keyed};
    pcf_entity *entity = NULL;
    pcf_status status = pcf_source_declare(&entity, job->source, settings, ignored);
    if (status != PCF_OK && status != PCF_ERR_SOURCE)
        pcf_diags_merge(survey->diags, ignored);
    pcf_diags_free(ignored);
    if (status != PCF_OK)
        return status == PCF_ERR_SOURCE ? keep(job, column) : status;
    if (hides_outer_row(entity))
        return keep(job, column);

    pcf_survey_table *child = NULL;
    PCF_TRY(pcf_survey_add_table(&child, survey, entity));
    child->entity_name = child->from = name;
    child->parent = job->table;
    child->each = column->name;
    child->keyed = keyed;
    return keep_unmapped(job, column,
                         pcf_arena_printf(&survey->arena, "the items in this column are the rows of %s", name));
}

/* Whether SQL, which is asked first, would take the text for something else: `2020`, `true`, `id-1`. */
static bool may_be_sql(const char *text)
{
    static const char *const constants[] = {"null", "true", "false", "not", "current", "id", "type", NULL};
    bool starts_with_word = pcf_is_letter(text[0]) || (text[0] & 0x80);
    bool is_one_word = !strpbrk(text, " +-*/%|<>=&.");
    if (!starts_with_word || pcf_same_name(text, "null") || pcf_same_name(text, "true") || pcf_same_name(text, "false"))
        return true;
    return (!is_one_word && pcf_words_include(text, constants)) || pcf_text_is(text, strnlen(text, 8), "current_");
}

static const char *column_name(const unfolding *job, const pcf_survey_column *holder, const char *dotted)
{
    if (!job->features || strcmp(holder->name, job->features) != 0)
        return dotted;
    const char *bare = dotted + strlen(job->features) + 1;
    return may_be_sql(bare) || strchr(bare, '.') || pcf_entity_lists(job->table->entity, bare) ? dotted : bare;
}

/* Ids have digits, or at least differ from row to row; `billing` and `shipping` do neither. */
static bool is_keyed(const shape *seen, pcf_names members)
{
    if (seen->plain > 0 || seen->records == 0)
        return false;
    size_t numbered = 0;
    for (size_t i = 0; i < members.count; i++)
        numbered += strpbrk(last_step(members.at[i]), "0123456789") != NULL;
    return numbered == members.count || (seen->objects > 2 && (int64_t)members.count * 2 > seen->records);
}

static pcf_status unfold_columns(unfolding *job, pcf_survey_columns columns, int depth);

static pcf_status unfold_object(unfolding *job, pcf_survey_column *column, const shape *seen, int depth)
{
    pcf_survey *survey = job->survey;
    pcf_names members = {0};
    bool is_whole = false;
    PCF_TRY(pcf_entity_members(&members, &is_whole, job->table->entity, column->name, survey->diags));
    bool is_features = job->features && strcmp(column->name, job->features) == 0;
    if (!is_features && is_keyed(seen, members) && survey->tables.count < MOST_TABLES)
        return add_children(job, column, true);
    if (!is_whole || members.count == 0)
        return keep(job, column);
    pcf_survey_columns inner = {0};
    for (size_t i = 0; i < members.count; i++) {
        pcf_survey_column *member = PCF_NEW(&survey->arena, pcf_survey_column);
        if (!member || !PCF_PUSH(&survey->arena, inner, member))
            return pcf_nomem(survey->diags);
        member->name = column_name(job, column, members.at[i]);
    }
    return unfold_columns(job, inner, depth + 1);
}

static bool is_links(const pcf_survey_column *column)
{
    return pcf_same_name(column->name, "_links") || pcf_same_name(column->name, "__metadata");
}

static pcf_status unfold_column(unfolding *job, pcf_survey_column *column, const shape *seen, int depth)
{
    const pcf_survey_table *table = job->table;
    bool is_top = depth == 0;
    if (is_top && table->keyed && pcf_same_name(column->name, "index") && pcf_entity_implies(table->entity, "index"))
        return PCF_OK;
    if (is_top && job->features && seen->is_tag && pcf_same_name(column->name, "type"))
        return PCF_OK;
    bool is_shape = is_top && job->features && pcf_same_name(column->name, "geometry");
    bool shadows_outer = table->parent && pcf_same_name(column->name, "parent");
    if (seen->others > 0 || is_shape || shadows_outer || depth >= DEEPEST || pcf_is_digit(column->name[0]))
        return keep(job, column);
    if (is_links(column) && seen->objects + seen->lists > 0)
        return keep_unmapped(job, column, "this column contains information about the reply, not data");
    if (seen->objects > 0 && seen->lists == 0)
        return unfold_object(job, column, seen, depth);
    bool has_children = seen->objects == 0 && seen->records > 0 && seen->plain == 0;
    return has_children && job->survey->tables.count < MOST_TABLES ? add_children(job, column, false)
                                                                   : keep(job, column);
}

static pcf_status unfold_columns(unfolding *job, pcf_survey_columns columns, int depth)
{
    shapes all = {PCF_NEW_ARRAY(&job->survey->arena, shape, columns.count), columns.count};
    if (!all.at)
        return pcf_nomem(job->survey->diags);
    PCF_TRY(pcf_survey_scan(job->survey, job->table, columns, note_shapes, &all));
    for (size_t i = 0; i < columns.count; i++)
        PCF_TRY(unfold_column(job, columns.at[i], &all.at[i], depth));
    return PCF_OK;
}

/* In SQL `asset.id` is the attribute `id` of an entity `asset`, so an entity may not be named like its object. */
static pcf_status avoid_own_name(unfolding *job)
{
    pcf_survey_table *table = job->table;
    size_t size = strlen(table->entity_name);
    for (size_t i = 0; i < table->columns.count; i++) {
        const char *name = table->columns.at[i]->name;
        if (!pcf_text_is(name, strnlen(name, size), table->entity_name) || name[size] != '.' ||
            pcf_entity_lists(table->entity, name) || !pcf_entity_lists(table->entity, name + size + 1))
            continue;
        bool needs_no_from =
            table->from == table->entity_name &&
            (table->parent || pcf_source_is_nameless(job->source) || !pcf_source_offers(job->source, table->from));
        const char *longer = pcf_arena_printf(&job->survey->arena, "%s_rows", table->entity_name);
        table->entity_name = longer ? pcf_survey_free_name(job->survey, job->source, longer, NULL) : NULL;
        table->from = needs_no_from ? table->entity_name : table->from;
        return table->entity_name ? PCF_OK : pcf_nomem(job->survey->diags);
    }
    return PCF_OK;
}

pcf_status pcf_survey_unfold(pcf_survey *survey, pcf_source *source)
{
    for (size_t i = 0; i < survey->tables.count; i++) {
        pcf_survey_table *table = survey->tables.at[i];
        if (!pcf_entity_has_json(table->entity) && !table->keyed)
            continue;
        unfolding job = {survey, source, table, pcf_entity_feature_holder(table->entity)};
        pcf_survey_columns columns = table->columns;
        table->columns = (pcf_survey_columns){0};
        PCF_TRY(unfold_columns(&job, columns, 0));
        PCF_TRY(avoid_own_name(&job));
    }
    return PCF_OK;
}
