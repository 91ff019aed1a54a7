/* Telling our references from other people's by the provenance tables. */
#include "sync/prune/dependants.h"
#include "sync/job/accounts.h"

#include "base/text.h"
#include "imodel/content/elements.h"
#include "sync/provenance/ownership.h"
#include "sync/prune/delete.h"

typedef struct listing {
    pcf_referrer_list *out;
    pcf_arena *arena;
    const pcf_idset *ignored;
    pcf_diags *diags;
} listing;

static pcf_status note_referrer(void *arg, const pcf_referrer *referrer)
{
    listing *list = arg;
    bool is_own_model = referrer->kind == PCF_HOLDER_MODEL && referrer->holder == referrer->target;
    if (is_own_model || (referrer->kind == PCF_HOLDER_ASPECT && pcf_idset_has(list->ignored, referrer->holder)))
        return PCF_OK;
    return PCF_PUSH(list->arena, *list->out, *referrer) ? PCF_OK : pcf_nomem(list->diags);
}

pcf_status pcf_dependants_list(pcf_referrer_list *out, pcf_arena *arena, pcf_context *ctx, const pcf_idset *elements,
                               const pcf_idset *ignored, bool any_class)
{
    listing list = {out, arena, ignored, ctx->diags};
    PCF_TRY(pcf_targets_fill(ctx->imodel, elements->at, elements->count, ctx->diags));
    PCF_TRY(pcf_referrers_each(ctx->imodel, PCF_TARGETS, any_class, note_referrer, &list, ctx->diags));
    return pcf_referrers_in_geometry(ctx->imodel, PCF_TARGETS, note_referrer, &list, ctx->diags);
}

/* The records of the rows that gave the reference's holder, or for an element, its value. */
static pcf_status records_of(pcf_row_records *out, pcf_provenance *provenance, const pcf_referrer *referrer)
{
    pcf_kind kind = referrer->kind == PCF_HOLDER_LINK     ? PCF_KIND_LINK
                    : referrer->kind == PCF_HOLDER_ASPECT ? PCF_KIND_ASPECT
                                                          : PCF_KIND_NAVIGATION;
    *out = (pcf_row_records){0};
    pcf_arena_reset(&provenance->ctx->row_memory);
    if (referrer->kind == PCF_HOLDER_MODEL)
        return PCF_OK;
    return pcf_records_holding(out, provenance, (pcf_attachment_type){kind, referrer->holder_class, referrer->property},
                               referrer->holder);
}

pcf_status pcf_dependant_is_ours(bool *out, pcf_idset *source_aspects, pcf_provenance *provenance,
                                 const pcf_referrer *referrer)
{
    pcf_row_records records;
    bool is_shared = false;
    *out = false;
    PCF_TRY(records_of(&records, provenance, referrer));
    for (size_t i = 0; i < records.count; i++) {
        const pcf_key_space *space = records.at[i].origin->space;
        is_shared |= space->is_foreign;
        *out = !is_shared && !space->pairing && (*out || !records.at[i].borrowed);
        if (source_aspects && !pcf_idset_add(source_aspects, records.at[i].source_aspect))
            return pcf_nomem(provenance->ctx->diags);
    }
    return PCF_OK;
}

pcf_status pcf_dependant_delete(pcf_provenance *provenance, const pcf_referrer *referrer)
{
    pcf_context *ctx = provenance->ctx;
    bool is_whole_instance =
        !referrer->property || (referrer->kind == PCF_HOLDER_ASPECT && pcf_same_name(referrer->property, "Element"));
    pcf_deletion deletion = {.reason = PCF_NO_LONGER_USED, .id = referrer->holder};
    pcf_row_records records = {0};
    if (is_whole_instance) {
        deletion.kind = PCF_DELETE_INSTANCE;
        deletion.table = referrer->table;
    } else {
        deletion.kind = PCF_DELETE_VALUE;
        deletion.value.holder_class = pcf_imodel_class(ctx->imodel, referrer->holder_class);
        deletion.value.property = referrer->property;
        deletion.value.writer = NULL;
    }
    if (is_whole_instance || referrer->kind == PCF_HOLDER_ELEMENT)
        PCF_TRY(records_of(&records, provenance, referrer));
    for (size_t i = 0; i < records.count; i++)
        PCF_TRY(pcf_record_forget(ctx, &records.at[i]));
    if (records.count > 0) {
        deletion.reason = PCF_ROW_HAS_GONE;
        deletion.origin = records.at[0].origin;
        deletion.key = &records.at[0].key;
    }
    return pcf_delete(ctx, &deletion, 1);
}

pcf_status pcf_dependant_delete_held(pcf_context *ctx, pcf_origin *origin, int64_t holder)
{
    pcf_row_records records;
    pcf_arena_reset(&ctx->row_memory);
    PCF_TRY(pcf_records_of(&records, ctx, origin, holder));
    for (size_t i = 0; i < records.count; i++) {
        const pcf_deletion deletion = {.kind = PCF_DELETE_HELD_VALUE,
                                       .reason = PCF_ROW_HAS_GONE,
                                       .id = holder,
                                       .origin = origin,
                                       .key = &records.at[i].key};
        PCF_TRY(pcf_record_remove(ctx, &records.at[i]));
        PCF_TRY(pcf_delete(ctx, &deletion, 1));
    }
    return PCF_OK;
}

pcf_referrer pcf_dependant_held(const pcf_origin *origin, int64_t holder)
{
    return (pcf_referrer){
        .kind = PCF_HOLDER_ELEMENT, .holder = holder, .property = origin->space->property, .target = holder};
}

/* Append the other connector whose row gave the reference, or the element that holds it, if one did. A failure costs
 * only the description; the next statement will meet it again. */
static void name_connector(pcf_buf *out, pcf_provenance *provenance, const pcf_referrer *referrer)
{
    pcf_row_records records;
    pcf_origin *origin = NULL;
    const char *name = "";
    (void)records_of(&records, provenance, referrer);
    for (size_t i = 0; i < records.count; i++)
        if (records.at[i].origin->space->is_foreign)
            origin = records.at[i].origin;
    if (!origin && referrer->kind == PCF_HOLDER_ELEMENT)
        (void)pcf_ownership_of_element(&origin, provenance, referrer->holder);
    if (origin && origin->space->is_foreign && pcf_ownership_connector(&name, provenance->ctx, origin->space) == PCF_OK)
        pcf_buf_printf(out, ", from node '%s' of connector '%s'", origin->node, name);
}

static void describe_holder(pcf_buf *out, pcf_context *ctx, const pcf_referrer *referrer)
{
    static const char *const kinds[] = {"element", "model", "aspect", "link"};
    const pcf_ec_class *cls = pcf_imodel_class(ctx->imodel, referrer->holder_class);
    pcf_buf_printf(out, "%s 0x%llx (", kinds[referrer->kind], (unsigned long long)referrer->holder);
    size_t start = out->size;
    if (referrer->kind == PCF_HOLDER_ELEMENT)
        pcf_records_describe(ctx, referrer->holder, out);
    if (out->size == start && cls)
        pcf_buf_printf(out, "a %s:%s", PCF_EC_NAME(cls));
    pcf_buf_puts(out, out->size == start ? "of an unknown class)" : ")");
    if (referrer->property)
        pcf_buf_printf(out, " %s its %s", referrer->relationship ? "as" : "in", referrer->property);
}

void pcf_dependant_describe(pcf_buf *out, pcf_provenance *provenance, const pcf_referrer *referrer)
{
    if (referrer->kind == PCF_HOLDER_ELEMENT && referrer->property && referrer->holder == referrer->target)
        pcf_buf_printf(out, "the value of its %s", referrer->property);
    else
        describe_holder(out, provenance->ctx, referrer);
    name_connector(out, provenance, referrer);
}

/* `relationship` is NULL if the class lacks the property. */
static pcf_status refuse_reclass(pcf_provenance *provenance, const pcf_referrer *referrer,
                                 const pcf_ec_class *relationship, const pcf_ec_class *cls, bool is_ours)
{
    pcf_context *ctx = provenance->ctx;
    pcf_buf text = {0};
    pcf_records_describe(ctx, referrer->target, &text);
    pcf_buf_printf(&text, " cannot change to the class %s:%s, which ", PCF_EC_NAME(cls));
    if (relationship)
        pcf_buf_printf(&text, "%s:%s does not allow; the element is needed by ", PCF_EC_NAME(relationship));
    else
        pcf_buf_puts(&text, "has no property for ");
    pcf_dependant_describe(&text, provenance, referrer);
    pcf_error(ctx->diags, PCF_DIAG_CONSTRAINT_CLASS, PCF_IN_IMODEL(ctx), "%s", pcf_buf_text(&text));
    pcf_hint(ctx->diags, is_ours ? "use --enable-delete to delete the stale data that prevents this change"
                                 : "first remove the data that prevents this change, or keep the element's class");
    pcf_status status = pcf_accounts_blame(ctx, referrer->target, &text);
    pcf_buf_free(&text);
    return status == PCF_ERR_SOURCE ? PCF_OK : status;
}

static pcf_status check_reclassed(bool *is_refused, pcf_provenance *provenance, const pcf_referrer *referrer)
{
    pcf_context *ctx = provenance->ctx;
    const pcf_ec_class *cls = NULL;
    PCF_TRY(pcf_element_class(&cls, ctx->imodel, referrer->target, ctx->diags));
    const pcf_ec_class *relationship = pcf_imodel_class(ctx->imodel, referrer->relationship);
    if (referrer->to_model || !cls || !relationship || pcf_ec_end_accepts(relationship, referrer->end, cls))
        return PCF_OK;
    bool is_ours = false;
    PCF_TRY(pcf_dependant_is_ours(&is_ours, NULL, provenance, referrer));
    if (is_ours && ctx->enable_delete)
        return pcf_dependant_delete(provenance, referrer);
    *is_refused = true;
    return refuse_reclass(provenance, referrer, relationship, cls, is_ours);
}

/* A value that a row of `origin` gave has gone with the old class, if the new one lacks its property. */
static pcf_status check_held_value(bool *is_refused, pcf_provenance *provenance, pcf_origin *origin, int64_t element)
{
    pcf_context *ctx = provenance->ctx;
    pcf_row_records records;
    int64_t class_id = 0;
    pcf_arena_reset(&ctx->row_memory);
    PCF_TRY(pcf_records_of(&records, ctx, origin, element));
    if (records.count > 0)
        PCF_TRY(pcf_element_class_id(&class_id, ctx->imodel, element, ctx->diags));
    const pcf_ec_class *cls = pcf_imodel_class(ctx->imodel, class_id);
    if (!cls || !origin->cls || pcf_ec_is(cls, origin->cls))
        return PCF_OK;
    if (ctx->enable_delete && !origin->space->is_foreign)
        return pcf_dependant_delete_held(ctx, origin, element);
    const pcf_referrer value = pcf_dependant_held(origin, element);
    *is_refused = true;
    return refuse_reclass(provenance, &value, NULL, cls, !origin->space->is_foreign);
}

static pcf_status check_held_values(bool *is_refused, pcf_provenance *provenance, const pcf_idset *elements)
{
    for (size_t i = 0; i < provenance->origins.count; i++) {
        pcf_origin *origin = provenance->origins.at[i];
        for (size_t j = 0; origin->space->kind == PCF_KIND_NAVIGATION && j < elements->count; j++)
            PCF_TRY(check_held_value(is_refused, provenance, origin, elements->at[j]));
    }
    return PCF_OK;
}

pcf_status pcf_dependants_check_reclassed(pcf_provenance *provenance, const pcf_idset *elements)
{
    if (elements->count == 0)
        return PCF_OK;
    pcf_arena arena = {0};
    pcf_referrer_list referrers = {0};
    bool is_refused = false;
    pcf_status status = pcf_dependants_list(&referrers, &arena, provenance->ctx, elements, &(pcf_idset){0}, true);
    for (size_t i = 0; status == PCF_OK && i < referrers.count; i++)
        status = check_reclassed(&is_refused, provenance, &referrers.at[i]);
    if (status == PCF_OK)
        status = check_held_values(&is_refused, provenance, elements);
    pcf_arena_free(&arena);
    return status == PCF_OK && is_refused ? PCF_ERR_SOURCE : status;
}
