/* Choosing the key of a table of children. Most items are unique only within their list, so the key starts with that of
 * the parent, unless they have ids of their own. */
#include "base/text.h"
#include "init/nested.h"
#include "init/words.h"

typedef struct tally {
    pcf_survey *survey;
    size_t parts, outer_parts;
    bool with_case;
    pcf_idmap seen;
    pcf_buf scratch;
    int64_t repeated, orphans;
} tally;

typedef struct search {
    pcf_survey *survey;
    pcf_survey_table *table;
    int64_t repeated;  /**< Under the key that was tried last. */
    int64_t inherited; /**< Rows that repeat because their parents do; a sync drops them with those. */
    bool with_case;    /**< Letter case may tell rows apart, in any column. */
} search;

static pcf_status count_row(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    tally *count = arg;
    (void)scan;
    *go_on = true;
    count->orphans +=
        count->outer_parts > 0 && !pcf_survey_key_hash(&count->scratch, row->values, count->outer_parts, true);
    int64_t hash = pcf_survey_key_hash(&count->scratch, row->values, count->parts, count->with_case);
    if (hash == 0 || pcf_idmap_get(&count->seen, hash))
        count->repeated++;
    else if (!pcf_idmap_put(&count->seen, hash, 1))
        return pcf_nomem(count->survey->diags);
    return count->scratch.failed ? pcf_nomem(count->survey->diags) : PCF_OK;
}

/* Make the key `own`, after the parent's if it is `scoped`, and count the rows that repeat it. */
static pcf_status try_key(search *s, bool scoped, pcf_survey_columns own)
{
    pcf_survey_table *table = s->table;
    table->key = (pcf_survey_columns){0};
    size_t outer_parts = scoped ? table->parent_key.count : 0;
    for (size_t i = 0; i < outer_parts + own.count; i++)
        if (!PCF_PUSH(&s->survey->arena, table->key,
                      i < outer_parts ? table->parent_key.at[i] : own.at[i - outer_parts]))
            return pcf_nomem(s->survey->diags);
    table->compares_case = s->with_case || (scoped && table->parent->compares_case);
    for (size_t i = 0; i < own.count; i++)
        table->compares_case |= own.at[i]->has_ifc_guids;
    tally count = {s->survey, table->key.count, outer_parts, table->compares_case};
    pcf_status status = pcf_survey_scan(s->survey, table, table->key, count_row, &count);
    pcf_idmap_free(&count.seen);
    pcf_buf_free(&count.scratch);
    s->repeated = count.repeated;
    if (scoped)
        table->keyless_rows = count.orphans;
    return status;
}

typedef enum role { OWN_ID, IDENTIFIER, DATE, ORDINARY, NO_ROLE } role;

static role role_of(const pcf_survey_table *table, const pcf_survey_column *column)
{
    static const char *const ids[] = {"id", "guid", "uuid", "tag", NULL};
    static const char *const identifiers[] = {"key",    "code", "name",   "no",  "nr",
                                              "number", "ref",  "serial", "sku", NULL};
    if (column->is_prose || column->has_bad_values || column->is_unmappable || column->markers ||
        column->filled < pcf_entity_row_count(table->entity) || column->type == PCF_GUESS_DOUBLE ||
        column->type == PCF_GUESS_BOOLEAN || pcf_same_name(column->name, "index"))
        return NO_ROLE;
    if (table->keyed && pcf_same_name(column->name, "key"))
        return IDENTIFIER;
    if (table->keyed && pcf_entity_implies(table->entity, "key"))
        return NO_ROLE;
    for (const char *const *id = ids; *id; id++)
        if (pcf_same_name(column->name, *id))
            return OWN_ID;
    if (column->has_ifc_guids)
        return pcf_same_name(column->name, "GlobalId") ? OWN_ID : IDENTIFIER;
    if (pcf_words_end_with(column->name, ids) || pcf_words_end_with(column->name, identifiers))
        return IDENTIFIER;
    return column->type == PCF_GUESS_DATE ? DATE : column->type == PCF_GUESS_STRING ? ORDINARY : NO_ROLE;
}

static pcf_status try_role(bool *found, search *s, role wanted, bool scoped)
{
    pcf_survey_columns columns = s->table->columns;
    for (size_t i = 0; i < columns.count && !*found; i++) {
        if (role_of(s->table, columns.at[i]) != wanted)
            continue;
        PCF_TRY(try_key(s, scoped, (pcf_survey_columns){&columns.at[i], 1}));
        *found = s->repeated <= s->inherited;
    }
    return PCF_OK;
}

static bool name_parent_key(pcf_survey *survey, pcf_survey_table *table)
{
    for (size_t i = 0; i < table->parent->key.count; i++) {
        pcf_survey_column *part = PCF_NEW(&survey->arena, pcf_survey_column);
        if (!part || !PCF_PUSH(&survey->arena, table->parent_key, part))
            return false;
        part->name = pcf_arena_printf(&survey->arena, "parent.%s", table->parent->key.at[i]->name);
        if (!part->name)
            return false;
    }
    return true;
}

pcf_status pcf_survey_find_child_key(pcf_survey *survey, pcf_survey_table *table)
{
    pcf_survey_column *index = PCF_NEW(&survey->arena, pcf_survey_column);
    if (!index || !name_parent_key(survey, table))
        return pcf_nomem(survey->diags);
    index->name = "index";
    pcf_survey_columns by_index = {&index, 1};
    search s = {survey, table};
    PCF_TRY(try_key(&s, true, by_index));
    bool index_will_do = s.repeated == 0 || pcf_entity_implies(table->entity, "index");
    s.inherited = index_will_do ? s.repeated : 0;

    bool found = false;
    if (s.inherited == 0)
        PCF_TRY(try_role(&found, &s, OWN_ID, false));
    for (role wanted = OWN_ID; wanted < NO_ROLE && !found; wanted++) {
        table->key_quality = wanted == ORDINARY ? PCF_KEY_DOUBTFUL : PCF_KEY_SOUND;
        PCF_TRY(try_role(&found, &s, wanted, true));
        s.with_case = !found && wanted <= IDENTIFIER;
        if (s.with_case)
            PCF_TRY(try_role(&found, &s, wanted, true));
        s.with_case = false;
    }
    if (found)
        return PCF_OK;
    table->key_quality = index_will_do ? PCF_KEY_COUNTER : PCF_KEY_DOUBTFUL;
    s.with_case = !index_will_do;
    PCF_TRY(try_key(&s, true, index_will_do ? by_index : table->columns));
    table->repeated_rows = s.repeated - s.inherited;
    return PCF_OK;
}
