/* Where an element, aspect, link or navigation value came from. */
#include <stdlib.h>

#include "base/number.h"
#include "base/text.h"
#include "inspect/inspection.h"
#include "sync/provenance/tables.h"

/* Every query for items gives: kind, id, class id, code, label, model, property, element, source, target. */
#define ELEMENTS                                                                      \
    "SELECT 'element', e.Id, e.ECClassId, e.CodeValue, e.UserLabel," PCF_SQL_NAME_OF( \
        "e.ModelId") ", NULL, 0, 0, 0 FROM bis_Element e "
#define ASPECTS "SELECT 'aspect', Id, ECClassId, NULL, NULL, NULL, NULL, ElementId, 0, 0 FROM" PCF_SQL_ASPECTS
#define LINKS "SELECT 'link', Id, ECClassId, NULL, NULL, NULL, NULL, 0, SourceId, TargetId FROM" PCF_SQL_LINKS
#define PROVENANCE " FROM pcf_origin o CROSS JOIN pcf_row r ON r.origin = o.id "
#define NAVIGATION_VALUES                                                                         \
    "SELECT DISTINCT o.kind, e.Id, e.ECClassId, NULL, NULL, NULL, o.property, 0, 0, 0" PROVENANCE \
    "CROSS JOIN bis_Element e ON e.Id = r.id WHERE o.kind = 'navigation' "

typedef struct tracer {
    pcf_inspection *in;
    bool has_provenance;
    pcf_log log;
} tracer;

/* The lists that one query fills. */
typedef struct finds {
    const tracer *tracer;
    PCF_LIST(pcf_trace_item) items;
    PCF_LIST(pcf_trace_origin) origins;
    PCF_LIST(pcf_trace_external) externals;
} finds;

static int compare_newest_first(const void *wanted, const void *job)
{
    int64_t a = *(const int64_t *)wanted, b = ((const pcf_log_job *)job)->id;
    return (a < b) - (a > b);
}

static pcf_status add_origin(void *arg, sqlite3_stmt *row)
{
    finds *found = arg;
    pcf_inspection *in = found->tracer->in;
    const pcf_log *log = &found->tracer->log;
    int64_t job = sqlite3_column_int64(row, 6);
    const pcf_trace_origin origin = {
        .subject = pcf_inspection_column(in, row, 0),
        .loader = pcf_inspection_column(in, row, 1),
        .node = pcf_inspection_column(in, row, 2),
        .entity = pcf_inspection_column(in, row, 3),
        .key = pcf_inspection_column(in, row, 4),
        .borrowed = sqlite3_column_int(row, 5),
        .job = log->count ? bsearch(&job, log->jobs, log->count, sizeof *log->jobs, compare_newest_first) : NULL,
    };
    return PCF_PUSH(in->arena, found->origins, origin) ? PCF_OK : pcf_nomem(in->diags);
}

static pcf_status read_origins(pcf_trace_item *item, const tracer *t)
{
    finds found = {.tracer = t};
    if (t->has_provenance)
        PCF_TRY(pcf_db_each(t->in->imodel, add_origin, &found, t->in->diags,
                            "SELECT coalesce(%s, ''), o.loader, o.node, o.entity, r.key, r.borrowed, r.job" PROVENANCE
                            "WHERE o.kind = %Q AND r.id = %lld AND (o.kind <> 'navigation' OR o.property = %Q)",
                            PCF_SQL_NAME_OF("o.subject"), item->kind, item->id, item->property));
    item->origins = found.origins.at;
    item->origin_count = found.origins.count;
    return PCF_OK;
}

static pcf_status add_external(void *arg, sqlite3_stmt *row)
{
    finds *found = arg;
    pcf_inspection *in = found->tracer->in;
    const pcf_trace_external external = {
        .kind = pcf_inspection_column(in, row, 0),
        .identifier = pcf_inspection_column(in, row, 1),
        .version = pcf_inspection_column(in, row, 2),
        .scope = sqlite3_column_int64(row, 3),
    };
    return PCF_PUSH(in->arena, found->externals, external) ? PCF_OK : pcf_nomem(in->diags);
}

static pcf_status read_externals(pcf_trace_item *element, const tracer *t)
{
    static const char *const properties[] = {"Kind", "Identifier", "Version", "Scope.Id"};
    const pcf_ec_class *cls = pcf_imodel_class_named(t->in->imodel, "BisCore:ExternalSourceAspect");
    const pcf_property_column *columns[PCF_COUNT(properties)];
    for (size_t i = 0; i < PCF_COUNT(properties); i++) {
        PCF_TRY(pcf_stored_column(&columns[i], t->in, cls, properties[i], NULL));
        if (!columns[i])
            return PCF_OK;
    }
    finds found = {.tracer = t};
    PCF_TRY(pcf_db_each(t->in->imodel, add_external, &found, t->in->diags,
                        "SELECT \"%w\", \"%w\", nullif(\"%w\", ''), \"%w\" FROM bis_ElementMultiAspect"
                        " WHERE ElementId = %lld AND +ECClassId IN" PCF_SQL_KINDS_OF("ExternalSourceAspect"),
                        columns[0]->column, columns[1]->column, columns[2]->column, columns[3]->column, element->id));
    element->externals = found.externals.at;
    element->external_count = found.externals.count;
    return PCF_OK;
}

static pcf_status read_target(pcf_trace_item *value, const tracer *t, const pcf_ec_class *holder)
{
    const pcf_property_column *column = NULL;
    PCF_TRY(pcf_stored_column(&column, t->in, holder, value->property, "Id"));
    if (!column)
        return PCF_OK;
    return pcf_db_int(&value->target, t->in->imodel, t->in->diags, "SELECT \"%w\" FROM \"%w\" WHERE \"%w\" = %lld",
                      column->column, column->table->name, column->table->id_column, value->id);
}

static pcf_status add_item(void *arg, sqlite3_stmt *row)
{
    finds *found = arg;
    pcf_inspection *in = found->tracer->in;
    int64_t class_id = sqlite3_column_int64(row, 2);
    pcf_trace_item item = {
        .kind = pcf_inspection_column(in, row, 0),
        .id = sqlite3_column_int64(row, 1),
        .code = pcf_inspection_column(in, row, 3),
        .label = pcf_inspection_column(in, row, 4),
        .model = pcf_inspection_column(in, row, 5),
        .property = pcf_inspection_column(in, row, 6),
        .element = sqlite3_column_int64(row, 7),
        .source = sqlite3_column_int64(row, 8),
        .target = sqlite3_column_int64(row, 9),
    };
    PCF_TRY(pcf_db_text(&item.class_name, in->arena, in->imodel, in->diags, "SELECT class_name(%lld)", class_id));
    PCF_TRY(read_origins(&item, found->tracer));
    if (item.property)
        PCF_TRY(read_target(&item, found->tracer, pcf_imodel_class(in->imodel, class_id)));
    return PCF_PUSH(in->arena, found->items, item) ? PCF_OK : pcf_nomem(in->diags);
}

static pcf_status read_parts(pcf_trace_item *element, const tracer *t)
{
    finds found = {.tracer = t};
    PCF_TRY(pcf_db_each(t->in->imodel, add_item, &found, t->in->diags,
                        ASPECTS "WHERE ElementId = %lld AND ECClassId NOT IN %s ORDER BY Id", element->id,
                        PCF_SQL_KINDS_OF("ExternalSourceAspect")));
    if (t->has_provenance)
        PCF_TRY(pcf_db_each(t->in->imodel, add_item, &found, t->in->diags, NAVIGATION_VALUES "AND r.id = %lld",
                            element->id));
    element->parts = found.items.at;
    element->part_count = found.items.count;
    return PCF_OK;
}

typedef struct near_code {
    pcf_inspection *in;
    pcf_nearest nearest;
} near_code;

static pcf_status offer_code(void *arg, sqlite3_stmt *row)
{
    near_code *search = arg;
    const char *code = pcf_db_column_text(row, 0);
    if (code)
        pcf_nearest_offer(&search->nearest, code);
    if (code && search->nearest.best == code)
        search->nearest.best = pcf_inspection_copy(search->in, code);
    return PCF_OK;
}

static pcf_status report_no_match(pcf_inspection *in, const char *what)
{
    near_code search = {in, {.wanted = what}};
    PCF_TRY(pcf_db_each(in->imodel, offer_code, &search, in->diags, "SELECT CodeValue FROM bis_Element"));
    pcf_error(in->diags, PCF_DIAG_NOTHING_TO_TRACE, &(pcf_place){.file = pcf_imodel_path(in->imodel)},
              "nothing in the iModel has the id, code or label '%s'", what);
    pcf_hint_name(in->diags, search.nearest.best);
    pcf_hint(in->diags,
             "give an id such as 0x2a, or a code (by default ENTITY-KEY); use 'pcf query' to list the ids and codes");
    return PCF_ERR_USAGE;
}

static pcf_status find_items(finds *found, pcf_inspection *in, const char *what)
{
    int64_t id = 0;
    if (!pcf_parse_id(&id, what, strlen(what)))
        id = 0;
    PCF_TRY(pcf_db_each(in->imodel, add_item, found, in->diags, ELEMENTS "WHERE e.Id = %lld", id));
    PCF_TRY(pcf_db_each(in->imodel, add_item, found, in->diags,
                        ELEMENTS "WHERE e.CodeValue = %Q AND e.Id <> %lld ORDER BY +e.Id", what, id));
    PCF_TRY(pcf_db_each(in->imodel, add_item, found, in->diags, ASPECTS "WHERE Id = %lld", id));
    PCF_TRY(pcf_db_each(in->imodel, add_item, found, in->diags, LINKS "WHERE Id = %lld", id));
    if (found->items.count == 0)
        PCF_TRY(pcf_db_each(in->imodel, add_item, found, in->diags, ELEMENTS "WHERE e.UserLabel = %Q", what));
    return found->items.count ? PCF_OK : report_no_match(in, what);
}

static pcf_status inspect_trace(void *result, pcf_inspection *in, const void *what)
{
    tracer t = {.in = in};
    PCF_TRY(pcf_provenance_exists(&t.has_provenance, in->imodel, in->diags));
    PCF_TRY(pcf_inspection_log(&t.log, in));
    finds found = {.tracer = &t};
    PCF_TRY(find_items(&found, in, what));
    for (size_t i = 0; i < found.items.count; i++) {
        if (strcmp(found.items.at[i].kind, "element") != 0)
            continue;
        PCF_TRY(read_externals(&found.items.at[i], &t));
        PCF_TRY(read_parts(&found.items.at[i], &t));
    }
    *(pcf_trace *)result = (pcf_trace){found.items.at, found.items.count};
    return PCF_OK;
}

pcf_status pcf_trace_read(pcf_trace **out, const char *path, const char *what, pcf_diags *diags)
{
    if (out)
        *out = NULL;
    PCF_REQUIRE(diags, out);
    PCF_REQUIRE(diags, path);
    PCF_REQUIRE(diags, what);
    pcf_status status = PCF_OK;
    *out = pcf_inspect(&status, sizeof **out, path, inspect_trace, what, diags);
    return status;
}

void pcf_trace_free(pcf_trace *trace)
{
    pcf_inspection_free(trace);
}
