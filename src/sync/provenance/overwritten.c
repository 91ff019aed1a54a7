/* The statements on `pcf_overwritten`. */
#include "sync/provenance/overwritten.h"

#include "imodel/content/elements.h"
#include "sync/provenance/tables.h"

pcf_status pcf_overwritten_add(pcf_provenance *provenance, const pcf_overwritten *value)
{
    pcf_context *ctx = provenance->ctx;
    PCF_TRY(pcf_provenance_upgrade(&provenance->format, ctx->imodel, ctx->diags));
    PCF_TRY(pcf_overwritten_remove(ctx, value));
    return PCF_DB_RUN(ctx->imodel, ctx->diags, "INSERT INTO pcf_overwritten VALUES (?, ?, ?, ?, NULL)",
                      pcf_int(value->holder), pcf_text(value->property), pcf_int(value->target),
                      pcf_id(value->relationship));
}

pcf_status pcf_overwritten_note_written(pcf_provenance *provenance, int64_t holder, const char *property,
                                        int64_t target)
{
    pcf_context *ctx = provenance->ctx;
    PCF_TRY(pcf_provenance_upgrade(&provenance->format, ctx->imodel, ctx->diags));
    return PCF_DB_RUN(ctx->imodel, ctx->diags,
                      "INSERT INTO pcf_overwritten(holder, property, written) VALUES (?1, ?2, ?3) "
                      "ON CONFLICT DO UPDATE SET written = ?3",
                      pcf_int(holder), pcf_text(property), pcf_int(target));
}

pcf_status pcf_overwritten_is_edited(bool *out, const pcf_provenance *provenance, int64_t holder, const char *property)
{
    pcf_context *ctx = provenance->ctx;
    int64_t written = 0;
    int64_t class_id = 0;
    int64_t target = 0;
    *out = false;
    if (provenance->format >= 2)
        PCF_TRY(PCF_DB_LOOKUP(&written, 1, ctx->imodel, ctx->diags,
                              "SELECT written FROM pcf_overwritten WHERE holder = ? AND property = ?", pcf_int(holder),
                              pcf_text(property)));
    if (!written)
        return PCF_OK;
    PCF_TRY(pcf_element_class_id(&class_id, ctx->imodel, holder, ctx->diags));
    PCF_TRY(pcf_navigation_target(&target, ctx->imodel, pcf_imodel_class(ctx->imodel, class_id), holder, property,
                                  ctx->diags));
    *out = target && target != written;
    return PCF_OK;
}

typedef struct listing {
    pcf_overwritten_list *out;
    pcf_arena *arena;
    pcf_diags *diags;
} listing;

static pcf_status note_value(void *arg, sqlite3_stmt *row)
{
    listing *list = arg;
    const char *property = pcf_db_column_text(row, 1);
    const pcf_overwritten value = {sqlite3_column_int64(row, 0),
                                   property ? pcf_arena_strdup(list->arena, property) : NULL,
                                   sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3)};
    return value.property && PCF_PUSH(list->arena, *list->out, value) ? PCF_OK : pcf_nomem(list->diags);
}

pcf_status pcf_overwritten_list_vacated(pcf_overwritten_list *out, pcf_arena *arena, const pcf_provenance *provenance)
{
    pcf_context *ctx = provenance->ctx;
    *out = (pcf_overwritten_list){0};
    if (provenance->format < 2)
        return PCF_OK;
    return pcf_db_each(ctx->imodel, note_value, &(listing){out, arena, ctx->diags}, ctx->diags,
                       "SELECT holder, property, target, relationship FROM pcf_overwritten v WHERE NOT EXISTS (SELECT 1"
                       " FROM pcf_origin o CROSS JOIN pcf_row r ON r.origin = o.id AND r.id = v.holder"
                       " WHERE o.kind = 'navigation' AND o.property = v.property)");
}

pcf_status pcf_overwritten_remove(pcf_context *ctx, const pcf_overwritten *value)
{
    return PCF_DB_RUN(ctx->imodel, ctx->diags, "DELETE FROM pcf_overwritten WHERE holder = ? AND property = ?",
                      pcf_int(value->holder), pcf_text(value->property));
}
