/* The definitions that geometry streams name. No column shows these references, so every stream has to be read. */
#include "imodel/referrers.h"

#include "imodel/classmap.h"
#include "imodel/db.h"
#include "imodel/geometry/flat.h"
#include "imodel/geometry/records.h"

static const char *const holders[] = {"BisCore:GeometricElement3d", "BisCore:GeometricElement2d",
                                      "BisCore:GeometryPart"};

/* Which slot of which record holds the id of a definition of that class. */
static const struct {
    const char *cls;
    pcf_opcode opcode;
    int slot;
} uses[] = {{"BisCore:SubCategory", PCF_OP_APPEARANCE, 0},
            {"BisCore:LineStyle", PCF_OP_APPEARANCE, 3},
            {"BisCore:GeometryPart", PCF_OP_PART, 0},
            {"BisCore:RenderMaterial", PCF_OP_MATERIAL, 1}};

typedef struct search {
    pcf_imodel *imodel;
    pcf_idset definitions;
    pcf_buf plain;
    pcf_referrer_visit visit;
    void *arg;
    pcf_diags *diags;
} search;

static pcf_status note_definition(void *arg, sqlite3_stmt *row)
{
    search *s = arg;
    const pcf_ec_class *cls = pcf_imodel_class(s->imodel, sqlite3_column_int64(row, 1));
    for (size_t i = 0; i < PCF_COUNT(uses); i++)
        if (pcf_ec_is_named(cls, uses[i].cls) && !pcf_idset_add(&s->definitions, sqlite3_column_int64(row, 0)))
            return pcf_nomem(s->diags);
    return PCF_OK;
}

static pcf_status search_record(search *s, pcf_referrer *referrer, uint32_t opcode, const pcf_flat_table *table)
{
    for (size_t i = 0; i < PCF_COUNT(uses); i++) {
        int64_t id = 0;
        if (opcode != uses[i].opcode || !pcf_flat_get(&id, sizeof id, table, uses[i].slot) || id == referrer->target ||
            !pcf_idset_has(&s->definitions, id))
            continue;
        referrer->target = id;
        PCF_TRY(s->visit(s->arg, referrer));
    }
    return PCF_OK;
}

static pcf_status search_stream(void *arg, sqlite3_stmt *row)
{
    search *s = arg;
    pcf_referrer referrer = {.kind = PCF_HOLDER_ELEMENT,
                             .holder = sqlite3_column_int64(row, 0),
                             .holder_class = sqlite3_column_int64(row, 1),
                             .property = "GeometryStream"};
    const pcf_value blob = pcf_db_column(row, 2);
    pcf_stream_unpack(&s->plain, &blob, UINT32_MAX);
    for (pcf_stream_walk walk = pcf_stream_walk_of(&s->plain); pcf_stream_walk_next(&walk);) {
        const pcf_flat_table table = pcf_flat_root(walk.payload, walk.head.size);
        PCF_TRY(search_record(s, &referrer, walk.head.kind, &table));
    }
    return s->plain.failed ? pcf_nomem(s->diags) : PCF_OK;
}

static pcf_status search_class(search *s, const char *name)
{
    const pcf_ec_class *cls = pcf_imodel_class_named(s->imodel, name);
    const pcf_class_map *map = NULL;
    if (cls)
        PCF_TRY(pcf_class_map_get(&map, s->imodel, cls, s->diags));
    const pcf_property_column *mapped = map ? pcf_class_map_column(map, "GeometryStream") : NULL;
    if (!mapped)
        return PCF_OK;
    return pcf_db_each(s->imodel, search_stream, s, s->diags,
                       "SELECT rowid, ECClassId, \"%w\" FROM \"%w\" WHERE +ECClassId IN "
                       "(SELECT ClassId FROM ec_cache_ClassHierarchy WHERE BaseClassId = %lld)",
                       mapped->column, mapped->table->name, cls->item.id);
}

pcf_status pcf_referrers_in_geometry(pcf_imodel *imodel, const char *targets, pcf_referrer_visit visit, void *arg,
                                     pcf_diags *diags)
{
    search s = {.imodel = imodel, .visit = visit, .arg = arg, .diags = diags};
    pcf_status status = pcf_db_each(
        imodel, note_definition, &s, diags,
        "SELECT ElementId, ECClassId FROM bis_DefinitionElement WHERE ElementId IN (SELECT id FROM %s)", targets);
    for (size_t i = 0; status == PCF_OK && s.definitions.count > 0 && i < PCF_COUNT(holders); i++)
        status = search_class(&s, holders[i]);
    pcf_idset_free(&s.definitions);
    pcf_buf_free(&s.plain);
    return status;
}
