/* Choosing a table's key.
 *
 * A key must tell apart all rows that differ, and should be the same in the next export. The data can show only the
 * first; for the second, columns are tried in the order in which people use them as keys. */
#include "base/text.h"
#include "init/catalogue.h"
#include "init/words.h"

enum { MOST_KEY_PARTS = 4 };

typedef enum rank {
    OWN_ID,     /* `id`, `key`, or `asset_id` in the table `assets`. */
    LEADING,    /* The first column that is no counter. */
    IDENTIFIER, /* `serial_no`, `STRUCTID`. */
    NAME,
    ORDINARY,
    COUNTER,
    MEASURE /* Fractions, dates, truths, prose, and whatever has errors. */
} rank;

typedef struct tally {
    pcf_survey *survey;
    size_t parts;
    bool with_case;
    pcf_idmap seen;
    pcf_buf scratch;
    int64_t repeated, keyless;
    int64_t tolerated; /* The scan ends when more rows than this are repeated or keyless. */
} tally;

typedef struct search {
    pcf_survey *survey;
    pcf_survey_table *table;
    rank *ranks;
    int64_t rows;
    int64_t unavoidable; /* The rows that even all columns together leave repeated or keyless. */
    bool with_case;      /* Letter case may tell rows apart, in any column. */
} search;

static bool is_counter(const pcf_survey_column *column)
{
    static const char *const names[] = {"_id",    "objectid", "object_id", "fid",       "ogc_fid", "oid",
                                        "oid_",   "gid",      "rowid",     "row_id",    "row",     "row_number",
                                        "rownum", "index",    "#",         "Unnamed: 0"};
    if (column->type != PCF_GUESS_INT && column->type != PCF_GUESS_LONG)
        return column->is_serial;
    for (size_t i = 0; i < PCF_COUNT(names); i++)
        if (pcf_same_name(column->name, names[i]))
            return true;
    return column->counts_rows && !pcf_words_end_with(column->name, (const char *const[]){"id", "key", NULL});
}

static bool is_identifier(const char *name)
{
    static const char *const words[] = {"id",   "key",        "code", "tag",    "no",      "nr",  "number", "guid",
                                        "uuid", "identifier", "ref",  "serial", "barcode", "sku", NULL};
    size_t size = strlen(name);
    return pcf_words_end_with(name, words) || (size > 2 && strcmp(name + size - 2, "ID") == 0);
}

static rank rank_of(const pcf_survey_table *table, const pcf_survey_column *column, bool is_leading)
{
    bool is_exact = column->type == PCF_GUESS_STRING || column->type == PCF_GUESS_INT || column->type == PCF_GUESS_LONG;
    if (!is_exact || column->is_prose || column->has_bad_values || column->is_unmappable)
        return MEASURE;
    if (is_counter(column))
        return COUNTER;
    if (column->is_unnamed && !is_leading)
        return ORDINARY;
    if (column->has_ifc_guids && (pcf_same_name(column->name, "GlobalId") || pcf_same_name(column->name, "guid")))
        return OWN_ID;
    if (pcf_same_name(column->name, "id") || pcf_same_name(column->name, "key") ||
        (pcf_words_mention(column->name, table->entity_name) &&
         pcf_words_end_with(column->name, (const char *const[]){"id", "key", NULL})))
        return OWN_ID;
    if (is_leading)
        return LEADING;
    if (is_identifier(column->name) || column->has_ifc_guids)
        return IDENTIFIER;
    return pcf_words_end_with(column->name, (const char *const[]){"name", NULL}) ? NAME : ORDINARY;
}

static pcf_status count_row(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    tally *count = arg;
    int64_t hash = pcf_survey_key_hash(&count->scratch, row->values, count->parts, count->with_case);
    (void)scan;
    if (hash == 0 || row->problem)
        count->keyless++;
    else if (pcf_idmap_get(&count->seen, hash))
        count->repeated++;
    else if (!pcf_idmap_put(&count->seen, hash, 1))
        return pcf_nomem(count->survey->diags);
    *go_on = count->repeated + count->keyless <= count->tolerated;
    return count->scratch.failed ? pcf_nomem(count->survey->diags) : PCF_OK;
}

/* How many rows `key` would lose, counted up to just past `tolerated`. */
static pcf_status count_lost(int64_t *lost, search *s, pcf_survey_columns key, int64_t tolerated)
{
    tally count = {.survey = s->survey, .parts = key.count, .with_case = s->with_case, .tolerated = tolerated};
    for (size_t i = 0; i < key.count; i++)
        count.with_case |= key.at[i]->has_ifc_guids;
    s->table->compares_case = count.with_case;
    pcf_status status = pcf_survey_scan(s->survey, s->table, key, count_row, &count);
    pcf_idmap_free(&count.seen);
    pcf_buf_free(&count.scratch);
    s->table->repeated_rows = count.repeated;
    s->table->keyless_rows = count.keyless;
    *lost = count.repeated + count.keyless;
    return status;
}

static pcf_status add_part(search *s, size_t column)
{
    return PCF_PUSH(&s->survey->arena, s->table->key, s->table->columns.at[column]) ? PCF_OK
                                                                                    : pcf_nomem(s->survey->diags);
}

/* Leave the key empty, or make it the first column of that rank that is enough alone. */
static pcf_status try_singles(search *s, rank wanted)
{
    pcf_survey_table *table = s->table;
    for (size_t i = 0; i < table->columns.count && table->key.count == 0; i++) {
        int64_t lost = 0;
        if (s->ranks[i] != wanted)
            continue;
        PCF_TRY(add_part(s, i));
        PCF_TRY(count_lost(&lost, s, table->key, s->unavoidable));
        table->key.count = lost <= s->unavoidable;
    }
    return PCF_OK;
}

/* Parts that were needed when they were added may not be in the end. A name stays: a table that repeats it on a row
 * per member has unique members only until one joins a second group. */
static pcf_status drop_needless_parts(search *s)
{
    pcf_survey_columns *key = &s->table->key;
    for (size_t i = key->count > 0 ? key->count - 1 : 0; i-- > 0;) {
        int64_t lost = 0;
        pcf_survey_column *part = key->at[i];
        if (i == 0 && pcf_same_name(part->name, "name"))
            break;
        size_t after = (--key->count - i) * sizeof(pcf_survey_column *);
        memmove((void *)&key->at[i], (void *)&key->at[i + 1], after);
        PCF_TRY(count_lost(&lost, s, *key, s->unavoidable));
        if (lost <= s->unavoidable)
            continue;
        memmove((void *)&key->at[i + 1], (void *)&key->at[i], after);
        key->at[i] = part;
        key->count++;
    }
    return PCF_OK;
}

/* Add, from left to right, each column of those ranks that tells more rows apart. */
static pcf_status add_helpful_parts(int64_t *lost, search *s, rank best, rank worst)
{
    pcf_survey_table *table = s->table;
    for (size_t i = 0; i<table->columns.count && * lost> s->unavoidable; i++) {
        int64_t now = 0;
        if (s->ranks[i] < best || s->ranks[i] > worst)
            continue;
        PCF_TRY(add_part(s, i));
        PCF_TRY(count_lost(&now, s, table->key, *lost - 1));
        if (now < *lost)
            *lost = now;
        else
            table->key.count--;
    }
    return PCF_OK;
}

/* Leave the key empty, or make it a few columns of no worse rank than `worst`. */
static pcf_status try_compound(search *s, rank worst)
{
    pcf_survey_columns *key = &s->table->key;
    int64_t lost = s->rows + 1;
    PCF_TRY(add_helpful_parts(&lost, s, OWN_ID, worst));
    if (lost <= s->unavoidable)
        PCF_TRY(drop_needless_parts(s));
    if (lost > s->unavoidable || key->count > MOST_KEY_PARTS)
        key->count = 0;
    return PCF_OK;
}

/* Whatever it takes. */
static pcf_status use_any_columns(search *s)
{
    int64_t lost = s->rows + 1;
    PCF_TRY(add_helpful_parts(&lost, s, OWN_ID, ORDINARY));
    PCF_TRY(add_helpful_parts(&lost, s, COUNTER, MEASURE));
    return drop_needless_parts(s);
}

/* Leave the key empty, or make it a column of no worse rank than `worst`, in which letter case counts. */
static pcf_status try_with_case(search *s, rank worst)
{
    s->with_case = true;
    for (rank wanted = OWN_ID; wanted <= worst; wanted++)
        PCF_TRY(try_singles(s, wanted));
    s->with_case = s->table->key.count > 0;
    return PCF_OK;
}

static pcf_status try_likely_keys(search *s)
{
    pcf_survey_table *table = s->table;
    PCF_TRY(try_singles(s, OWN_ID));
    if (table->key.count == 0 && table->keyed)
        PCF_TRY(try_with_case(s, OWN_ID));
    for (rank wanted = LEADING; wanted <= NAME; wanted++)
        PCF_TRY(try_singles(s, wanted));
    if (table->key.count == 0)
        PCF_TRY(try_compound(s, NAME));
    return table->key.count == 0 ? try_with_case(s, IDENTIFIER) : PCF_OK;
}

static pcf_status choose(search *s)
{
    pcf_survey_table *table = s->table;
    table->key_quality = s->rows > 0 ? PCF_KEY_SOUND : PCF_KEY_UNTESTED;
    PCF_TRY(try_likely_keys(s));
    if (table->key.count > 0)
        return PCF_OK;
    table->key_quality = PCF_KEY_DOUBTFUL;
    PCF_TRY(try_compound(s, ORDINARY));
    if (table->key.count > 0)
        return PCF_OK;
    PCF_TRY(try_singles(s, COUNTER));
    if (table->key.count == 0)
        return use_any_columns(s);
    table->key_quality = PCF_KEY_COUNTER;
    return PCF_OK;
}

/* Here an error cell is as a blank. In a key it costs its row. */
static pcf_status count_copy(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    pcf_row whole = *row;
    whole.problem = NULL;
    return count_row(go_on, arg, scan, &whole);
}

static pcf_status count_unavoidable(search *s)
{
    tally count = {.survey = s->survey, .parts = s->table->columns.count, .with_case = true, .tolerated = s->rows};
    pcf_status status = pcf_survey_scan(s->survey, s->table, s->table->columns, count_copy, &count);
    pcf_idmap_free(&count.seen);
    pcf_buf_free(&count.scratch);
    s->unavoidable = count.repeated + count.keyless;
    return status;
}

/* `duplicates` must never drop a row that differs. Letter case may be all that does, or a column that has errors. */
static pcf_status keep_rows_that_differ(search *s)
{
    pcf_survey_table *table = s->table;
    int64_t lost = 0;
    PCF_TRY(count_lost(&lost, s, table->key, s->rows));
    if (table->key.count > 0 && lost <= s->unavoidable)
        return PCF_OK;
    s->with_case = true;
    table->key.count = 0;
    PCF_TRY(use_any_columns(s));
    PCF_TRY(count_lost(&lost, s, table->key, s->rows));
    if (table->key.count > 0 && lost <= s->unavoidable)
        return PCF_OK;
    table->key = table->columns;
    return count_lost(&lost, s, table->key, s->rows);
}

/* Leave the key empty, or make it the catalogue's. A sync trims keys, so even that one may not tell all rows apart. */
static pcf_status try_declared(search *s)
{
    pcf_survey_table *table = s->table;
    int64_t lost = 0;
    if (!pcf_survey_columns_named(&table->key, s->survey, table, table->declared.primary_key))
        return pcf_nomem(s->survey->diags);
    if (table->key.count == 0)
        return PCF_OK;
    PCF_TRY(count_lost(&lost, s, table->key, 0));
    s->with_case = lost > 0;
    if (lost > 0)
        PCF_TRY(count_lost(&lost, s, table->key, 0));
    s->with_case = false;
    table->key.count = lost > 0 ? 0 : table->key.count;
    return PCF_OK;
}

pcf_status pcf_survey_find_key(pcf_survey *survey, pcf_survey_table *table)
{
    search s = {survey, table, PCF_NEW_ARRAY(&survey->arena, rank, table->columns.count),
                pcf_entity_row_count(table->entity), 0};
    if (!s.ranks)
        return pcf_nomem(survey->diags);
    PCF_TRY(try_declared(&s));
    if (table->key.count > 0)
        return PCF_OK;
    bool is_leading = true;
    for (size_t i = 0; i < table->columns.count; i++) {
        s.ranks[i] = rank_of(table, table->columns.at[i], is_leading);
        is_leading &= s.ranks[i] == COUNTER;
    }
    PCF_TRY(count_unavoidable(&s));
    PCF_TRY(choose(&s));
    return keep_rows_that_differ(&s);
}
