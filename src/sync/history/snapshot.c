/* Each class is laid out once, on first use. */
#include "sync/history/snapshot.h"

#include "base/text.h"
#include "shapes/shapes.h"

/* What every element has, and no row gives. */
static const char *const unlisted[] = {"LastMod", "CodeSpec", "CodeScope", "FederationGuid", "InSpatialIndex"};

static bool is_listed(const pcf_class_map *map, const pcf_ec_property *property)
{
    for (size_t i = 0; i < PCF_COUNT(unlisted) && pcf_ec_is_named(map->cls, "BisCore:Element"); i++)
        if (pcf_same_name(property->name, unlisted[i]))
            return false;
    for (size_t i = 0; i < PCF_GEOMETRY_COLUMNS && pcf_ec_is_named(map->cls, "BisCore:GeometricElement3d"); i++)
        if (pcf_text_is(pcf_geometry_paths[i], strcspn(pcf_geometry_paths[i], "."), property->name))
            return false;
    return true;
}

static pcf_cell cell_of(const pcf_class_listing *listing, const char *path)
{
    const pcf_property_column *column = pcf_class_map_column(listing->map, path);
    for (size_t i = 0; column && !column->is_virtual && i < listing->tables.count; i++)
        if (listing->map->tables.at[i] == column->table)
            return (pcf_cell){i, pcf_row_table_column(listing->tables.at[i], column->column)};
    return (pcf_cell){0, PCF_NO_COLUMN};
}

static pcf_status add_value(pcf_class_listing *listing, pcf_context *ctx, pcf_listed_value value,
                            const char *const *paths, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!PCF_PUSH(&ctx->arena, value.cells, cell_of(listing, paths[i])))
            return pcf_nomem(ctx->diags);
    return PCF_PUSH(&ctx->arena, listing->values, value) ? PCF_OK : pcf_nomem(ctx->diags);
}

static pcf_status add_property(pcf_class_listing *listing, pcf_context *ctx, const pcf_ec_property *property)
{
    bool is_reference = property->kind == PCF_EC_NAVIGATION;
    pcf_listed_value value = {property->name, is_reference ? PCF_LIST_AS_REFERENCE : PCF_LIST_AS_QUERY, property};
    PCF_TRY(pcf_value_format_of(&value.format, &ctx->arena, ctx->imodel, property, ctx->diags));
    return add_value(listing, ctx, value, value.format.paths, value.format.count);
}

static pcf_status add_values(pcf_class_listing *listing, pcf_context *ctx)
{
    static const char *const end_names[] = {"Source", "Target"};
    static const char *const end_paths[] = {"SourceECInstanceId", "TargetECInstanceId"};
    const pcf_ec_class *cls = listing->map->cls;
    pcf_ec_properties properties = {0};
    for (size_t i = 0; cls->type == PCF_EC_RELATIONSHIP_CLASS && i < PCF_COUNT(end_names); i++)
        PCF_TRY(add_value(listing, ctx, (pcf_listed_value){end_names[i], PCF_LIST_AS_REFERENCE}, &end_paths[i], 1));
    if (!pcf_ec_all_properties(&properties, &ctx->arena, cls))
        return pcf_nomem(ctx->diags);
    for (size_t i = 0; i < properties.count; i++)
        if (is_listed(listing->map, properties.at[i]))
            PCF_TRY(add_property(listing, ctx, properties.at[i]));
    if (!pcf_ec_is_named(cls, "BisCore:GeometricElement3d"))
        return PCF_OK;
    return add_value(listing, ctx, (pcf_listed_value){"geometry", PCF_LIST_AS_GEOMETRY}, pcf_geometry_paths,
                     PCF_GEOMETRY_COLUMNS);
}

static pcf_status get_listing(const pcf_class_listing **out, pcf_snapshots *snapshots, int64_t class_id)
{
    pcf_context *ctx = snapshots->ctx;
    const pcf_ec_class *cls = pcf_imodel_class(ctx->imodel, class_id);
    *out = cls ? pcf_objectmap_get(&snapshots->listings, class_id) : NULL;
    if (*out || !cls)
        return PCF_OK;
    pcf_class_listing *listing = PCF_NEW(&ctx->arena, pcf_class_listing);
    if (!pcf_objectmap_put(&snapshots->listings, class_id, listing))
        return pcf_nomem(ctx->diags);
    PCF_TRY(pcf_class_map_get(&listing->map, ctx->imodel, cls, ctx->diags));
    for (size_t i = 0; i < listing->map->tables.count; i++) {
        pcf_row_table *table = pcf_journal_table(ctx->imodel, listing->map->tables.at[i]->name);
        if (!table)
            break;
        if (!PCF_PUSH(&ctx->arena, listing->tables, table))
            return pcf_nomem(ctx->diags);
    }
    *out = listing;
    return add_values(listing, ctx);
}

static pcf_status read_row(pcf_value **out, pcf_context *ctx, pcf_row_table *table, int64_t id, pcf_moment moment)
{
    return (moment == PCF_NOW ? pcf_journal_read_now : pcf_journal_read_before)(out, &ctx->row_memory, ctx->imodel,
                                                                                table, id, ctx->diags);
}

pcf_status pcf_snapshot_take(pcf_snapshot *out, pcf_snapshots *snapshots, const char *table, int64_t id,
                             pcf_moment moment)
{
    pcf_context *ctx = snapshots->ctx;
    pcf_row_table *primary = table ? pcf_journal_table(ctx->imodel, table) : NULL;
    pcf_value *first = NULL;
    *out = (pcf_snapshot){0};
    if (primary)
        PCF_TRY(read_row(&first, ctx, primary, id, moment));
    if (!first)
        return PCF_OK;
    out->class_id = pcf_row_table_class(primary, first);
    PCF_TRY(get_listing(&out->listing, snapshots, out->class_id));
    if (!out->listing || out->listing->tables.count == 0 || out->listing->tables.at[0] != primary) {
        out->listing = NULL;
        return PCF_OK;
    }
    out->rows = PCF_NEW_ARRAY(&ctx->row_memory, pcf_value *, out->listing->tables.count);
    if (!out->rows)
        return pcf_nomem(ctx->diags);
    out->rows[0] = first;
    for (size_t i = 1; i < out->listing->tables.count; i++)
        PCF_TRY(read_row(&out->rows[i], ctx, out->listing->tables.at[i], id, moment));
    return PCF_OK;
}

const pcf_listed_value *pcf_snapshot_find(const pcf_snapshot *snapshot, const char *name)
{
    for (size_t i = 0; snapshot->listing && i < snapshot->listing->values.count; i++)
        if (pcf_same_name(snapshot->listing->values.at[i].name, name))
            return &snapshot->listing->values.at[i];
    return NULL;
}

void pcf_snapshots_free(pcf_snapshots *snapshots)
{
    pcf_objectmap_free(&snapshots->listings);
}
