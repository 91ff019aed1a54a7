/* Names and references from a catalogue. A reference is still tried on the rows: a constraint may be NOT VALID, and the
 * user may not see all of its target. */
#include "init/catalogue.h"

#include "init/yaml.h"
#include "source/names.h"

static bool follows_namesake(const pcf_survey *survey, size_t index)
{
    for (size_t i = 0; i < index; i++)
        if (pcf_names_match(survey->tables.at[i]->entity_name, survey->tables.at[index]->entity_name))
            return true;
    return false;
}

pcf_status pcf_survey_read_catalogue(pcf_survey *survey)
{
    for (size_t i = 0; i < survey->tables.count && pcf_source_has_catalogue(survey->source); i++) {
        pcf_survey_table *table = survey->tables.at[i];
        const pcf_declared_keys *declared = &table->declared;
        PCF_TRY(pcf_source_declared_keys(&table->declared, survey->source, table->from, survey->diags));
        if (strcmp(declared->name, table->from) != 0 || follows_namesake(survey, i))
            table->entity_name = pcf_survey_free_name(survey, survey->source, declared->name, declared->schema);
        if (!table->entity_name || !pcf_source_adopt_as(survey->source, table->entity, table->entity_name))
            return pcf_nomem(survey->diags);
    }
    return PCF_OK;
}

bool pcf_survey_columns_named(pcf_survey_columns *out, pcf_survey *survey, const pcf_survey_table *table,
                              pcf_names names)
{
    *out = (pcf_survey_columns){0};
    for (size_t i = 0; i < names.count; i++)
        for (size_t c = 0; c < table->columns.count && out->count == i; c++)
            if (pcf_names_match(table->columns.at[c]->name, names.at[i]) &&
                !PCF_PUSH(&survey->arena, *out, table->columns.at[c]))
                return false;
    if (out->count < names.count)
        *out = (pcf_survey_columns){0};
    return true;
}

/* References. */

typedef struct trial {
    pcf_survey *survey;
    size_t parts;
    bool with_case;
    pcf_idmap targets;
    pcf_buf scratch;
    bool dangles;
} trial;

static pcf_status add_target(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    trial *job = arg;
    int64_t hash = pcf_survey_key_hash(&job->scratch, row->values, job->parts, job->with_case);
    (void)scan;
    *go_on = true;
    bool added = !job->scratch.failed && (hash == 0 || pcf_idmap_put(&job->targets, hash, 1));
    return added ? PCF_OK : pcf_nomem(job->survey->diags);
}

static pcf_status find_target(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    trial *job = arg;
    (void)scan;
    for (size_t i = 0; i < job->parts; i++)
        if (row->values[i].type == PCF_NULL)
            return PCF_OK;
    int64_t hash = pcf_survey_key_hash(&job->scratch, row->values, job->parts, job->with_case);
    job->dangles = hash != 0 && !pcf_idmap_get(&job->targets, hash);
    *go_on = !job->dangles;
    return job->scratch.failed ? pcf_nomem(job->survey->diags) : PCF_OK;
}

/* Put the parts in the order of the target's key, if that is what they refer to. */
static bool align_with_key(pcf_survey_reference *reference)
{
    pcf_survey_columns key = reference->target->key;
    pcf_survey_column **own = reference->columns.at;
    pcf_survey_column **theirs = reference->target_columns.at;
    bool is_key = key.count == reference->columns.count;
    for (size_t i = 0; is_key && i < key.count; i++) {
        size_t found = i;
        while (found < key.count && theirs[found] != key.at[i])
            found++;
        is_key = found < key.count;
        if (!is_key)
            break;
        pcf_survey_column *moved = own[i];
        own[i] = own[found];
        own[found] = moved;
        theirs[found] = theirs[i];
        theirs[i] = key.at[i];
    }
    return is_key;
}

static pcf_status try_reference(bool *dangles, pcf_survey *survey, const pcf_survey_table *table,
                                const pcf_survey_reference *reference)
{
    trial job = {survey, reference->columns.count, reference->target->compares_case || !reference->is_to_key};
    pcf_status status = pcf_survey_scan(survey, reference->target, reference->target_columns, add_target, &job);
    if (status == PCF_OK)
        status = pcf_survey_scan(survey, table, reference->columns, find_target, &job);
    pcf_idmap_free(&job.targets);
    pcf_buf_free(&job.scratch);
    *dangles = job.dangles;
    return status;
}

static const pcf_survey_table *table_from(const pcf_survey *survey, const char *from)
{
    for (size_t i = 0; i < survey->tables.count; i++)
        if (survey->tables.at[i]->declared.name && strcmp(survey->tables.at[i]->from, from) == 0)
            return survey->tables.at[i];
    return NULL;
}

static pcf_status add_reference(pcf_survey *survey, pcf_survey_table *table, const pcf_declared_reference *declared)
{
    pcf_survey_reference reference = {.target = table_from(survey, declared->target)};
    bool dangles = true;
    if (reference.target &&
        !(pcf_survey_columns_named(&reference.columns, survey, table, declared->columns) &&
          pcf_survey_columns_named(&reference.target_columns, survey, reference.target, declared->target_columns)))
        return pcf_nomem(survey->diags);
    if (reference.columns.count > 0 && reference.target_columns.count > 0) {
        reference.column = reference.columns.at[reference.columns.count - 1];
        reference.is_to_key = align_with_key(&reference);
        PCF_TRY(try_reference(&dangles, survey, table, &reference));
    }
    if (!dangles)
        return PCF_PUSH(&survey->arena, table->references, reference) ? PCF_OK : pcf_nomem(survey->diags);
    const char *note = pcf_arena_printf(
        &survey->arena,
        "The reference from %s to %s is skipped, because some of the rows that it refers to were not found.",
        table->from, declared->target);
    return note && PCF_PUSH(&survey->arena, survey->left_out, note) ? PCF_OK : pcf_nomem(survey->diags);
}

pcf_status pcf_survey_add_declared_references(pcf_survey *survey)
{
    for (size_t t = 0; t < survey->tables.count; t++) {
        pcf_survey_table *table = survey->tables.at[t];
        survey->declares_references |= table->declared.references.count > 0;
        for (size_t i = 0; i < table->declared.references.count; i++)
            PCF_TRY(add_reference(survey, table, &table->declared.references.at[i]));
    }
    return PCF_OK;
}

/* Printing. */

static void add_name(pcf_buf *sql, const char *before, const char *name)
{
    pcf_buf_puts(sql, before);
    pcf_buf_sql_name(sql, name);
}

static void print_sql(pcf_buf *out, const char *before, pcf_buf *sql)
{
    pcf_yaml_write(out, "%s%y", before, pcf_buf_text(sql));
    out->failed |= sql->failed;
    pcf_buf_free(sql);
}

/* One part of the key of the row that has the values referred to. */
static void print_lookup(pcf_buf *out, const char *before, const pcf_survey_table *table,
                         const pcf_survey_reference *reference, const pcf_survey_column *part)
{
    pcf_buf sql = {0};
    add_name(&sql, "(SELECT referred.", part->name);
    add_name(&sql, " FROM ", reference->target->entity_name);
    for (size_t i = 0; i < reference->columns.count; i++) {
        add_name(&sql, i == 0 ? " AS referred WHERE referred." : " AND referred.",
                 reference->target_columns.at[i]->name);
        add_name(&sql, " = ", table->entity_name);
        add_name(&sql, ".", reference->columns.at[i]->name);
    }
    pcf_buf_putc(&sql, ')');
    print_sql(out, before, &sql);
}

void pcf_survey_print_declared_end(pcf_buf *out, const pcf_survey_table *table, const pcf_survey_reference *reference)
{
    pcf_survey_columns key = reference->target->key;
    if (!reference->is_to_key) {
        for (size_t i = 0; i < key.count; i++)
            print_lookup(out, i > 0 ? ", " : key.count > 1 ? "[" : "", table, reference, key.at[i]);
        pcf_buf_puts(out, key.count > 1 ? "]\n" : "\n");
        return;
    }
    pcf_survey_print_names(out, reference->columns, "%s%a");
    /* As in SQL, a row in which any part is null refers to nothing. */
    pcf_buf sql = {0};
    for (size_t i = 0; i < key.count && key.count > 1; i++) {
        add_name(&sql, i > 0 ? " AND " : "", reference->columns.at[i]->name);
        pcf_buf_puts(&sql, " IS NOT NULL");
    }
    if (key.count > 1)
        print_sql(out, "\n      where: ", &sql);
    pcf_buf_putc(out, '\n');
}
