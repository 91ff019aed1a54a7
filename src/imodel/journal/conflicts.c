/* What others have done since a job that its reversal would break, and saying so. */
#include "imodel/journal/reversal.h"

#include "base/text.h"
#include "imodel/classmap.h"
#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "imodel/referrers.h"

/* NULL for a table that holds none of these. */
static const char *instance_noun(const char *table)
{
    static const char *const nouns[][2] = {{PCF_MODEL_TABLE, "model"},
                                           {"bis_ElementUniqueAspect", "aspect"},
                                           {"bis_ElementMultiAspect", "aspect"},
                                           {"bis_ElementRefersToElements", "link"},
                                           {"bis_ElementDrivesElement", "link"}};
    for (size_t i = 0; i < PCF_COUNT(nouns); i++)
        if (strcmp(table, nouns[i][0]) == 0)
            return nouns[i][1];
    return NULL;
}

static void describe(pcf_buf *out, const pcf_reversal *r, const char *table, int64_t id, int64_t class_id)
{
    const pcf_ec_class *cls = pcf_imodel_class(r->imodel, class_id);
    bool is_element = cls ? pcf_ec_is_named(cls, "BisCore:Element") : strcmp(table, PCF_ELEMENT_TABLE) == 0;
    const char *noun = is_element ? "element" : instance_noun(table);
    size_t start = out->size;
    if (is_element)
        r->request->describe(r->request->describe_arg, id, out);
    if (out->size > start)
        pcf_buf_printf(out, " (element 0x%llx)", (unsigned long long)id);
    else if (cls)
        pcf_buf_printf(out, "the %s:%s 0x%llx", PCF_EC_NAME(cls), (unsigned long long)id);
    else if (id)
        pcf_buf_printf(out, "%s%s 0x%llx", noun ? "" : "the row of ", noun ? noun : table, (unsigned long long)id);
    else
        pcf_buf_printf(out, "a row of %s", table);
}

static void report(pcf_reversal *r, pcf_buf *cause)
{
    r->conflicts++;
    pcf_error(r->diags, PCF_DIAG_UNDO_CONFLICT, &(pcf_place){.file = pcf_imodel_path(r->imodel)},
              "job %lld cannot be undone: %s", (long long)r->request->job, pcf_buf_text(cause));
    pcf_hint(r->diags, "reverse that later change first, or sync the earlier source again (nothing was written)");
    pcf_buf_free(cause);
}

void pcf_reversal_conflict(pcf_reversal *r, const pcf_row_table *table, const pcf_value *key, int64_t class_id,
                           const char *format, ...)
{
    pcf_buf cause = {0};
    describe(&cause, r, table->name, key->type == PCF_INT ? key->integer : 0, class_id);
    pcf_buf_putc(&cause, ' ');
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(&cause, format, args);
    va_end(args);
    report(r, &cause);
}

/* NULL if we do not understand the class. */
static pcf_status map_of(const pcf_class_map **out, const pcf_reversal *r, int64_t class_id)
{
    const pcf_ec_class *cls = pcf_imodel_class(r->imodel, class_id);
    *out = NULL;
    return cls ? pcf_class_map_get(out, r->imodel, cls, r->diags) : PCF_OK;
}

static int index_in(const pcf_row_table *table, const pcf_property_column *column)
{
    return column && !column->is_virtual && strcmp(column->table->name, table->name) == 0
               ? pcf_row_table_column(table, column->column)
               : PCF_NO_COLUMN;
}

pcf_status pcf_reversal_column_name(const char **out, pcf_reversal *r, const pcf_row_table *table, int64_t class_id,
                                    int column)
{
    const pcf_class_map *map = NULL;
    PCF_TRY(map_of(&map, r, class_id));
    *out = table->columns.at[column];
    for (size_t i = 0; map && i < map->columns.count; i++)
        if (index_in(table, &map->columns.at[i]) == column)
            *out = map->columns.at[i].property ? map->columns.at[i].property->name : map->columns.at[i].path;
    return PCF_OK;
}

static bool holds_value(const pcf_row_table *table, const pcf_class_map *map, const pcf_ec_property *property,
                        const pcf_value *row, const pcf_value *touched)
{
    for (size_t i = 0; i < map->columns.count; i++) {
        const pcf_property_column *column = &map->columns.at[i];
        bool is_its = column->property && pcf_same_name(column->property->name, property->name);
        int at = is_its ? index_in(table, column) : PCF_NO_COLUMN;
        if (at != PCF_NO_COLUMN && row[at].type != PCF_NULL && (!touched || touched[at].type != PCF_NULL))
            return true;
    }
    return false;
}

pcf_status pcf_reversal_check_converted(pcf_reversal *r, const pcf_row_table *table, const pcf_value *row,
                                        const pcf_value *touched)
{
    const pcf_class_map *map = NULL;
    if (row)
        PCF_TRY(map_of(&map, r, pcf_row_table_class(table, row)));
    for (size_t i = 0; map && i < r->request->converted.count; i++) {
        const pcf_converted_property *converted = &r->request->converted.at[i];
        const pcf_ec_property *property = pcf_imodel_property(r->imodel, converted->property);
        if (!property || !pcf_ec_is(map->cls, property->owner) || !holds_value(table, map, property, row, touched))
            continue;
        pcf_error(r->diags, PCF_DIAG_UNDO_CONFLICT, &(pcf_place){.file = pcf_imodel_path(r->imodel)},
                  "job %lld cannot be undone: the job changed values of %s:%s.%s, and job %lld then changed the type "
                  "or unit of this property",
                  (long long)r->request->job, PCF_EC_NAME(property->owner), property->name, (long long)converted->job);
        pcf_hint(r->diags, "sync the earlier source again instead (nothing was written)");
        return PCF_ERR_GUARD;
    }
    return PCF_OK;
}

/* The end of a relationship whose id the column holds; NULL if it holds none. */
static const pcf_ec_constraint *named_end(const pcf_class_map *map, const pcf_property_column *column)
{
    const pcf_ec_property *property = column->property;
    if (property && property->kind == PCF_EC_NAVIGATION && pcf_same_name(strrchr(column->path, '.'), ".Id"))
        return &property->relationship->ends[pcf_ec_value_end(property)];
    if (!property && pcf_same_name(column->path, "SourceECInstanceId"))
        return &map->cls->ends[PCF_EC_SOURCE];
    return !property && pcf_same_name(column->path, "TargetECInstanceId") ? &map->cls->ends[PCF_EC_TARGET] : NULL;
}

/* Whether an element or model that `end` could name is missing. Other things are never deleted. */
static pcf_status is_missing(bool *out, const pcf_reversal *r, const pcf_ec_constraint *end, int64_t id)
{
    const pcf_ec_class *cls = end->classes.count ? end->classes.at[0] : NULL;
    int64_t class_id = 1;
    if (pcf_ec_is_named(cls, "BisCore:Model"))
        PCF_TRY(pcf_model_class_id(&class_id, r->imodel, id, r->diags));
    else if (cls && (pcf_ec_is_mixin(cls) || pcf_ec_is_named(cls, "BisCore:Element")))
        PCF_TRY(pcf_element_class_id(&class_id, r->imodel, id, r->diags));
    *out = class_id == 0;
    return PCF_OK;
}

static pcf_status check_references(pcf_reversal *r, const pcf_row_table *table, const pcf_class_map *map,
                                   const pcf_value *row, const pcf_value *changed)
{
    for (size_t i = 0; i < map->columns.count; i++) {
        const pcf_property_column *column = &map->columns.at[i];
        const pcf_ec_constraint *end = named_end(map, column);
        int at = end ? index_in(table, column) : PCF_NO_COLUMN;
        bool is_gone = false;
        if (at != PCF_NO_COLUMN && row[at].type == PCF_INT && (!changed || changed[at].type != PCF_NULL))
            PCF_TRY(is_missing(&is_gone, r, end, row[at].integer));
        if (is_gone)
            pcf_reversal_conflict(r, table, &row[table->key_columns.at[0]], map->cls->item.id,
                                  "needs 0x%llx as its %s, but that no longer exists",
                                  (unsigned long long)row[at].integer,
                                  column->property ? column->property->name : column->path);
    }
    return PCF_OK;
}

/* Instances of the class that share the columns `first` and `second` with `row` may be at most `most`. */
static pcf_status check_rivals(pcf_reversal *r, const pcf_row_table *table, const pcf_value *row, int first, int second,
                               int most)
{
    enum { COUNT, NEWEST };
    const pcf_value *id = &row[table->key_columns.at[0]];
    int64_t class_id = pcf_row_table_class(table, row);
    sqlite3_stmt *count = NULL;
    int64_t found[2];
    if (first == PCF_NO_COLUMN || second == PCF_NO_COLUMN || most == PCF_EC_UNBOUNDED)
        return PCF_OK;
    PCF_TRY(pcf_db_shared(&count, r->imodel, r->diags,
                          "SELECT count(*), max(rowid) FROM \"%w\" WHERE \"%w\" = ? AND \"%w\" = ? AND +ECClassId = ?",
                          table->name, table->columns.at[first], table->columns.at[second]));
    PCF_TRY(
        pcf_db_lookup(found, 2, r->imodel, count, PCF_VALUES(row[first], row[second], pcf_int(class_id)), r->diags));
    if (found[COUNT] > most && found[NEWEST] > r->last_instance && found[NEWEST] != id->integer)
        pcf_reversal_conflict(r, table, id, class_id, "cannot be restored, because 0x%llx has replaced it",
                              (unsigned long long)found[NEWEST]);
    return PCF_OK;
}

static pcf_status check_place(pcf_reversal *r, const pcf_row_table *table, const pcf_class_map *map,
                              const pcf_value *row)
{
    const pcf_ec_class *cls = map->cls;
    size_t conflicts = r->conflicts;
    if (pcf_ec_is_named(cls, "BisCore:ElementUniqueAspect")) {
        int owner = index_in(table, pcf_class_map_column(map, "Element.Id"));
        return check_rivals(r, table, row, owner, owner, 1);
    }
    if (cls->type != PCF_EC_RELATIONSHIP_CLASS)
        return PCF_OK;
    int source = index_in(table, pcf_class_map_column(map, "SourceECInstanceId"));
    int target = index_in(table, pcf_class_map_column(map, "TargetECInstanceId"));
    PCF_TRY(check_rivals(r, table, row, source, target, 1));
    if (r->conflicts > conflicts)
        return PCF_OK;
    PCF_TRY(check_rivals(r, table, row, source, source, cls->ends[PCF_EC_TARGET].upper));
    return check_rivals(r, table, row, target, target, cls->ends[PCF_EC_SOURCE].upper);
}

pcf_status pcf_reversal_check_row(pcf_reversal *r, const pcf_row_table *table, const pcf_value *row,
                                  const pcf_value *changed)
{
    const pcf_class_map *map = NULL;
    PCF_TRY(map_of(&map, r, pcf_row_table_class(table, row)));
    if (!map)
        return PCF_OK;
    PCF_TRY(check_references(r, table, map, row, changed));
    return table->holds_data && table->class_column != PCF_NO_COLUMN ? check_place(r, table, map, row) : PCF_OK;
}

static void report_referrer(pcf_reversal *r, const pcf_referrer *referrer, const char *fate)
{
    pcf_buf cause = {0};
    describe(&cause, r, referrer->table ? referrer->table : PCF_ELEMENT_TABLE, referrer->holder,
             referrer->holder_class);
    pcf_buf_printf(&cause, " depends on %s 0x%llx", referrer->to_model ? "model" : "element",
                   (unsigned long long)referrer->target);
    if (referrer->property)
        pcf_buf_printf(&cause, " through its %s", referrer->property);
    pcf_buf_printf(&cause, ", which would %s", fate);
    report(r, &cause);
}

static pcf_status check_geometry_user(void *arg, const pcf_referrer *referrer)
{
    pcf_reversal *r = arg;
    if (!pcf_idset_has(&r->removed, referrer->holder))
        report_referrer(r, referrer, "be removed");
    return PCF_OK;
}

pcf_status pcf_reversal_check_geometry(pcf_reversal *r)
{
    PCF_TRY(pcf_targets_fill(r->imodel, r->removed.at, r->removed.count, r->diags));
    return pcf_referrers_in_geometry(r->imodel, PCF_TARGETS, check_geometry_user, r, r->diags);
}

typedef struct dependant_search {
    pcf_reversal *r;
    int64_t own_selectors[2]; /**< The refresh of the scene sees to their links. */
} dependant_search;

static pcf_status check_referrer(void *arg, const pcf_referrer *referrer)
{
    const dependant_search *search = arg;
    pcf_reversal *r = search->r;
    int64_t class_id = 0;
    if (referrer->source &&
        (referrer->source == search->own_selectors[0] || referrer->source == search->own_selectors[1]))
        return PCF_OK;
    PCF_TRY((referrer->to_model ? pcf_model_class_id : pcf_element_class_id)(&class_id, r->imodel, referrer->target,
                                                                             r->diags));
    const pcf_ec_class *cls = pcf_imodel_class(r->imodel, class_id);
    const pcf_ec_class *relationship = pcf_imodel_class(r->imodel, referrer->relationship);
    if (!class_id)
        report_referrer(r, referrer, "be removed");
    else if (cls && relationship && !referrer->to_model && !pcf_ec_end_accepts(relationship, referrer->end, cls))
        report_referrer(r, referrer, "return to a class that does not allow this relationship");
    return PCF_OK;
}

static pcf_status check_referrers(pcf_reversal *r, const pcf_idset *targets)
{
    dependant_search search = {.r = r};
    if (targets->count == 0)
        return PCF_OK;
    PCF_TRY(pcf_scene_own_selectors(search.own_selectors, r->imodel, r->diags));
    PCF_TRY(pcf_targets_fill(r->imodel, targets->at, targets->count, r->diags));
    return pcf_referrers_each(r->imodel, PCF_TARGETS, true, check_referrer, &search, r->diags);
}

static pcf_status report_stray(void *arg, sqlite3_stmt *row)
{
    const pcf_referrer child = {.holder = sqlite3_column_int64(row, 0),
                                .holder_class = sqlite3_column_int64(row, 1),
                                .target = sqlite3_column_int64(row, 2),
                                .property = "Parent"};
    report_referrer(arg, &child, "return to another model");
    return PCF_OK;
}

pcf_status pcf_reversal_check_dependants(pcf_reversal *r)
{
    PCF_TRY(check_referrers(r, &r->removed));
    PCF_TRY(check_referrers(r, &r->reclassed));
    for (size_t i = 0; i < r->reclassed.count; i++) {
        pcf_referrer misfit = {.target = r->reclassed.at[i], .to_model = true};
        PCF_TRY(pcf_model_find_misfit(&misfit.holder, r->imodel, misfit.target, r->diags));
        if (misfit.holder)
            report_referrer(r, &misfit, "return to a class that cannot contain this element");
    }
    PCF_TRY(pcf_targets_fill(r->imodel, r->moved.at, r->moved.count, r->diags));
    return pcf_db_each(r->imodel, report_stray, r, r->diags,
                       "SELECT c.Id, c.ECClassId, p.Id FROM " PCF_TARGETS " t CROSS JOIN bis_Element p ON p.Id = t.id "
                       "CROSS JOIN bis_Element c ON c.ParentId = p.Id WHERE c.ModelId <> p.ModelId");
}
