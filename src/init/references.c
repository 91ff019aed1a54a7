/* Finding the columns whose every value is the key of a row of some table. */
#include "base/text.h"
#include "init/survey.h"
#include "init/words.h"

typedef struct candidate {
    pcf_survey_table *table;
    pcf_survey_column *column;
    const pcf_survey_table *target; /* The best so far. */
    int strength;                   /* Of that one. */
    bool is_tied;
} candidate;

typedef struct matcher {
    pcf_survey *survey;
    pcf_idmap keys; /* Of the target. */
    bool with_case;
    pcf_buf scratch;
    /* Of the column being tried. */
    bool compares_own_key;
    bool all_found, points_elsewhere, has_several;
    int64_t first;
} matcher;

enum { BY_VALUES = 1, BY_KEY_NAME, BY_TABLE_NAME };

static bool is_sole_key(const pcf_survey_table *table, const pcf_survey_column *column)
{
    return table->key.count == 1 && table->key.at[0] == column;
}

static bool is_whole_number(const pcf_survey_column *column)
{
    return column->type == PCF_GUESS_INT || column->type == PCF_GUESS_LONG;
}

/* How far names speak for the reference; 0 if values alone could not bear it out. Small numbers are keys of something
 * by chance, and so is one table's key among those of another. */
static int strength_of(const candidate *from, const pcf_survey_table *target)
{
    static const char *const upward[] = {"parent", "manager", "supervisor", NULL};
    static const char *const generic[] = {"id", "key", "name", "code", "number", "no", NULL};
    const char *name = from->column->name;
    const char *key = target->key.at[0]->name;
    bool is_own_key = is_sole_key(from->table, from->column);
    size_t first_word = 0;
    if (from->table == target && is_own_key)
        return 0;
    if (from->table == target ? pcf_words_include(name, upward) : pcf_words_mention(name, target->entity_name))
        return BY_TABLE_NAME;
    bool is_generic = pcf_words_end_with(key, generic) && pcf_word_next(&key, &first_word) && !key[first_word];
    if (!is_own_key && !is_generic && pcf_words_mention(name, target->key.at[0]->name))
        return BY_KEY_NAME;
    return is_own_key || is_whole_number(from->column) || target->key_quality != PCF_KEY_SOUND ? 0 : BY_VALUES;
}

static pcf_status add_key(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    matcher *m = arg;
    int64_t hash = pcf_survey_key_hash(&m->scratch, row->values, 1, m->with_case);
    (void)scan;
    *go_on = true;
    return hash == 0 || pcf_idmap_put(&m->keys, hash, 1) ? PCF_OK : pcf_nomem(m->survey->diags);
}

static pcf_status look_up(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    matcher *m = arg;
    int64_t hash = pcf_survey_key_hash(&m->scratch, row->values, 1, m->with_case);
    (void)scan;
    if (hash != 0) {
        m->first = m->first ? m->first : hash;
        m->has_several |= hash != m->first;
        m->points_elsewhere |=
            !m->compares_own_key || hash != pcf_survey_key_hash(&m->scratch, &row->values[1], 1, m->with_case);
        *go_on = m->all_found = pcf_idmap_get(&m->keys, hash) != 0;
    }
    return m->scratch.failed ? pcf_nomem(m->survey->diags) : PCF_OK;
}

static pcf_status try_target(matcher *m, candidate *from, const pcf_survey_table *target)
{
    int strength = strength_of(from, target);
    if (strength == 0 || strength < from->strength)
        return PCF_OK;
    pcf_survey_column *columns[] = {from->column, target->key.at[0]};
    *m = (matcher){m->survey, m->keys, m->with_case, m->scratch, .compares_own_key = from->table == target};
    PCF_TRY(pcf_survey_scan(m->survey, from->table, (pcf_survey_columns){columns, m->compares_own_key ? 2 : 1}, look_up,
                            m));
    if (!m->all_found || !m->points_elsewhere || (strength == BY_VALUES && !m->has_several))
        return PCF_OK;
    from->is_tied = strength == from->strength;
    from->strength = strength;
    from->target = target;
    return PCF_OK;
}

typedef PCF_LIST(candidate) candidates;

/* One table's keys are in memory at a time. */
static pcf_status match_all(pcf_survey *survey, candidates all, const pcf_survey_table *target)
{
    matcher m = {.survey = survey, .with_case = target->compares_case};
    pcf_status status = pcf_survey_scan(survey, target, target->key, add_key, &m);
    for (size_t i = 0; i < all.count && status == PCF_OK; i++)
        status = try_target(&m, &all.at[i], target);
    pcf_idmap_free(&m.keys);
    pcf_buf_free(&m.scratch);
    return status;
}

static bool may_refer(const pcf_survey_column *column)
{
    return (column->type == PCF_GUESS_STRING || is_whole_number(column)) && column->filled > 0 && !column->is_prose &&
           !column->has_bad_values && !column->is_unmappable;
}

static bool list_candidates(candidates *out, pcf_survey *survey)
{
    for (size_t t = 0; t < survey->tables.count; t++) {
        pcf_survey_table *table = survey->tables.at[t];
        for (size_t c = 0; c < table->columns.count && !(table->declared.name && survey->declares_references); c++)
            if (may_refer(table->columns.at[c]) &&
                !PCF_PUSH(&survey->arena, *out, (candidate){.table = table, .column = table->columns.at[c]}))
                return false;
    }
    return true;
}

pcf_status pcf_survey_find_references(pcf_survey *survey)
{
    candidates all = {0};
    if (!list_candidates(&all, survey))
        return pcf_nomem(survey->diags);
    for (size_t t = 0; t < survey->tables.count && all.count > 0; t++)
        if (survey->tables.at[t]->key.count == 1)
            PCF_TRY(match_all(survey, all, survey->tables.at[t]));
    for (size_t i = 0; i < all.count; i++) {
        const candidate *found = &all.at[i];
        pcf_survey_reference reference = {.column = found->column, .target = found->target};
        if (found->target && !found->is_tied && !PCF_PUSH(&survey->arena, found->table->references, reference))
            return pcf_nomem(survey->diags);
    }
    return PCF_OK;
}
