/* Both sides are read from the iModel and its journal, not from the mapping, so the lines show what really changed. */
#include "sync/history/compare.h"

#include "base/text.h"
#include "imodel/content/elements.h"
#include "imodel/content/models.h"
#include "imodel/geometry/records.h"
#include "sync/map/plan.h"

/* The lines of one row, while they are being made. */
typedef struct listing {
    pcf_comparer *comparer;
    pcf_context *ctx;
    const pcf_origin *origin; /**< May be NULL. */
    pcf_line line;
    pcf_snapshot sides[2]; /**< By moment. */
} listing;

static pcf_status print_code_or_id(pcf_buf *out, pcf_comparer *c, int64_t element, pcf_moment moment)
{
    pcf_snapshot snapshot;
    PCF_TRY(pcf_snapshot_take(&snapshot, &c->snapshots, PCF_ELEMENT_TABLE, element, moment));
    const pcf_listed_value *code = pcf_snapshot_find(&snapshot, "CodeValue");
    const pcf_value text = code ? pcf_snapshot_cell(&snapshot, code->cells.at[0]) : pcf_null();
    pcf_value_print(out, &text);
    if (out->size == 0)
        pcf_buf_printf(out, "0x%llx", (unsigned long long)element);
    return PCF_OK;
}

/* By its row's key, else by its code, else by its id. A model goes by the element that it models. */
static pcf_status name_element(pcf_buf *out, pcf_comparer *c, int64_t element, pcf_moment moment)
{
    pcf_context *ctx = c->provenance->ctx;
    const char *known = pcf_objectmap_get(&c->names_without_rows[moment], element);
    if (known) {
        pcf_buf_puts(out, known);
        return PCF_OK;
    }
    PCF_TRY(c->name_deleted(c->arg, element, out));
    if (out->size == 0)
        PCF_TRY(pcf_element_keys_print(out, &c->keys, element));
    if (out->size > 0)
        return PCF_OK;
    PCF_TRY(print_code_or_id(out, c, element, moment));
    bool is_kept = !element || pcf_objectmap_put(&c->names_without_rows[moment], element,
                                                 pcf_arena_strdup(&ctx->arena, pcf_buf_text(out)));
    return is_kept ? PCF_OK : pcf_nomem(ctx->diags);
}

/* Another program may have stored something that is no id. */
static pcf_status print_reference(pcf_buf *out, pcf_comparer *c, pcf_value stored, pcf_moment moment)
{
    if (stored.type == PCF_INT)
        return name_element(out, c, stored.integer, moment);
    pcf_value_print(out, &stored);
    return PCF_OK;
}

static pcf_value cell_at(const pcf_snapshot *side, const pcf_listed_value *value, size_t index)
{
    return value && index < value->cells.count ? pcf_snapshot_cell(side, value->cells.at[index]) : pcf_null();
}

static bool is_empty(const pcf_snapshot *side, const pcf_listed_value *value)
{
    size_t count = !value ? 0 : value->form == PCF_LIST_AS_REFERENCE ? 1 : value->cells.count;
    for (size_t i = 0; i < count; i++)
        if (cell_at(side, value, i).type != PCF_NULL)
            return false;
    return true;
}

static bool is_same(const listing *l, const pcf_listed_value *before, const pcf_listed_value *now)
{
    if (!before || !now)
        return is_empty(&l->sides[PCF_BEFORE], before) && is_empty(&l->sides[PCF_NOW], now);
    size_t count = before->cells.count > now->cells.count ? before->cells.count : now->cells.count;
    for (size_t i = 0; i < count; i++) {
        const pcf_value pair[] = {cell_at(&l->sides[PCF_BEFORE], before, i), cell_at(&l->sides[PCF_NOW], now, i)};
        if (!pcf_value_same(&pair[0], &pair[1]) &&
            !(now->form == PCF_LIST_AS_GEOMETRY && pcf_stream_is_same(&pair[0], &pair[1])))
            return false;
    }
    return true;
}

static pcf_status print_as_query(pcf_type *type, pcf_buf *out, listing *l, const pcf_listed_value *value,
                                 pcf_moment moment)
{
    pcf_value *parts = PCF_NEW_ARRAY(&l->ctx->row_memory, pcf_value, value->cells.count);
    if (!parts)
        return pcf_nomem(l->ctx->diags);
    for (size_t i = 0; i < value->cells.count; i++)
        parts[i] = cell_at(&l->sides[moment], value, i);
    *type = pcf_value_format_print(out, l->ctx->imodel, &value->format, parts);
    return PCF_OK;
}

static pcf_status print_value(pcf_type *type, listing *l, const pcf_listed_value *value, pcf_moment moment)
{
    pcf_buf *out = &l->comparer->texts[moment];
    pcf_buf_clear(out);
    *type = !value || is_empty(&l->sides[moment], value) ? PCF_NULL : PCF_TEXT;
    if (*type == PCF_NULL)
        return PCF_OK;
    if (value->form == PCF_LIST_AS_QUERY)
        return print_as_query(type, out, l, value, moment);
    if (value->form == PCF_LIST_AS_REFERENCE)
        return print_reference(out, l->comparer, cell_at(&l->sides[moment], value, 0), moment);
    pcf_buf_puts(out,
                 moment == PCF_NOW && l->line.shown.old_type != PCF_NULL ? PCF_CHANGED_GEOMETRY : PCF_SOME_GEOMETRY);
    return PCF_OK;
}

/* Its types are set, and its texts are the comparer's. */
static pcf_status give_line(listing *l, const char *property)
{
    pcf_comparer *c = l->comparer;
    pcf_change_line *shown = &l->line.shown;
    shown->property = property;
    shown->old_value = shown->old_type == PCF_NULL ? NULL : pcf_buf_text(&c->texts[PCF_BEFORE]);
    shown->new_value = shown->new_type == PCF_NULL ? NULL : pcf_buf_text(&c->texts[PCF_NOW]);
    if (c->texts[PCF_BEFORE].failed || c->texts[PCF_NOW].failed)
        return pcf_nomem(l->ctx->diags);
    PCF_TRY(c->visit(c->arg, &l->line));
    l->line.starts_row = false;
    return PCF_OK;
}

/* A change of class may store a number in another type. */
static bool is_same_number(const listing *l)
{
    const pcf_change_line *shown = &l->line.shown;
    pcf_buf *texts = l->comparer->texts;
    bool is_retyped = (shown->old_type == PCF_INT && shown->new_type == PCF_REAL) ||
                      (shown->old_type == PCF_REAL && shown->new_type == PCF_INT);
    return is_retyped && !texts[PCF_BEFORE].failed && !texts[PCF_NOW].failed &&
           strcmp(pcf_buf_text(&texts[PCF_BEFORE]), pcf_buf_text(&texts[PCF_NOW])) == 0;
}

/* Either may be NULL. */
static pcf_status compare_value(listing *l, const pcf_listed_value *before, const pcf_listed_value *now)
{
    const pcf_listed_value *either = now ? now : before;
    if (!either || is_same(l, before, now))
        return PCF_OK;
    PCF_TRY(print_value(&l->line.shown.old_type, l, before, PCF_BEFORE));
    PCF_TRY(print_value(&l->line.shown.new_type, l, now, PCF_NOW));
    bool is_blank = l->line.shown.old_type == PCF_NULL && l->line.shown.new_type == PCF_NULL;
    return is_blank || is_same_number(l) ? PCF_OK : give_line(l, either->name);
}

static pcf_status compare_named(listing *l, const char *name)
{
    return compare_value(l, pcf_snapshot_find(&l->sides[PCF_BEFORE], name),
                         pcf_snapshot_find(&l->sides[PCF_NOW], name));
}

static pcf_status compare_classes(listing *l, const char *name)
{
    pcf_type *types[] = {&l->line.shown.old_type, &l->line.shown.new_type};
    if (l->sides[PCF_BEFORE].class_id == l->sides[PCF_NOW].class_id)
        return PCF_OK;
    for (pcf_moment moment = PCF_BEFORE; moment <= PCF_NOW; moment++) {
        const pcf_ec_class *cls = pcf_imodel_class(l->ctx->imodel, l->sides[moment].class_id);
        pcf_buf_clear(&l->comparer->texts[moment]);
        *types[moment] = cls ? PCF_TEXT : PCF_NULL;
        if (cls)
            pcf_buf_printf(&l->comparer->texts[moment], "%s.%s", PCF_EC_NAME(cls));
    }
    return give_line(l, name);
}

static bool maps(const pcf_origin *origin, const char *property)
{
    const pcf_mapping_plan *plan = origin && origin->task ? origin->task->plan : NULL;
    for (size_t i = 0; plan && i < plan->props.count; i++)
        if (pcf_same_name(plan->props.at[i].property->name, property))
            return true;
    return false;
}

/* A navigation value that another row gives is listed with that row. That a new or deleted element lies in its node's
 * model is no news. */
static bool is_left_out(const listing *l, const pcf_listed_value *value, pcf_moment moment)
{
    const pcf_key_spaces *spaces = &l->comparer->provenance->spaces;
    if (value->form != PCF_LIST_AS_REFERENCE || !value->property ||
        (l->origin && l->origin->space->kind != PCF_KIND_ELEMENT))
        return false;
    if (l->origin && l->line.action != PCF_ACTION_UPDATED && strcmp(value->name, "Model") == 0)
        return cell_at(&l->sides[moment], value, 0).integer == l->origin->space->model;
    pcf_pairing pairing = pcf_pairing_of(l->sides[moment].listing->map->cls, value->name);
    if (pairing)
        return pcf_idset_has(&l->comparer->paired[pairing], l->line.shown.id);
    for (size_t i = 0; i < spaces->count; i++) {
        const pcf_key_space *space = spaces->at[i];
        if (space->kind == PCF_KIND_NAVIGATION && pcf_same_name(space->property, value->name) &&
            pcf_ec_is(l->sides[moment].listing->map->cls, pcf_imodel_class(l->ctx->imodel, space->class_id)))
            return !maps(l->origin, value->name);
    }
    return false;
}

static pcf_status compare_values(listing *l)
{
    const pcf_class_listing *before = l->sides[PCF_BEFORE].listing;
    const pcf_class_listing *now = l->sides[PCF_NOW].listing;
    if (before && now)
        PCF_TRY(compare_classes(l, "ECClassId"));
    for (size_t i = 0; now && i < now->values.count; i++) {
        const pcf_listed_value *value = &now->values.at[i];
        const pcf_listed_value *old = before == now ? value : pcf_snapshot_find(&l->sides[PCF_BEFORE], value->name);
        if (!is_same(l, old, value) && !is_left_out(l, value, PCF_NOW))
            PCF_TRY(compare_value(l, old, value));
    }
    for (size_t i = 0; before && before != now && i < before->values.count; i++) {
        const pcf_listed_value *value = &before->values.at[i];
        if (!is_same(l, value, NULL) && !pcf_snapshot_find(&l->sides[PCF_NOW], value->name) &&
            !is_left_out(l, value, PCF_BEFORE))
            PCF_TRY(compare_value(l, value, NULL));
    }
    return PCF_OK;
}

/* An id of 0 leaves that side empty. */
static pcf_status take_sides(listing *l, const char *table, int64_t before, int64_t now)
{
    pcf_snapshots *snapshots = &l->comparer->snapshots;
    PCF_TRY(pcf_snapshot_take(&l->sides[PCF_BEFORE], snapshots, before ? table : NULL, before, PCF_BEFORE));
    return pcf_snapshot_take(&l->sides[PCF_NOW], snapshots, now ? table : NULL, now, PCF_NOW);
}

static bool either_is(const listing *l, const char *name)
{
    return pcf_ec_is_named(pcf_imodel_class(l->ctx->imodel, l->sides[PCF_BEFORE].class_id), name) ||
           pcf_ec_is_named(pcf_imodel_class(l->ctx->imodel, l->sides[PCF_NOW].class_id), name);
}

/* A category's colour lies in its default sub-category. */
static pcf_status compare_belongings(listing *l, int64_t id)
{
    bool is_category = either_is(l, "BisCore:Category");
    if (either_is(l, "BisCore:ISubModeledElement")) {
        PCF_TRY(take_sides(l, PCF_MODEL_TABLE, id, id));
        if (l->sides[PCF_NOW].class_id) /* One that has been deleted is listed by itself. */
            PCF_TRY(compare_classes(l, "SubModel"));
    }
    if (!is_category)
        return PCF_OK;
    PCF_TRY(take_sides(l, PCF_ELEMENT_TABLE, id + 1, id + 1));
    return compare_named(l, "Properties");
}

static pcf_status compare_navigation(listing *l, const pcf_counted_row *row)
{
    const char *property = row->origin->space->property;
    if (row->former_id) {
        l->line.shown.id = row->former_id;
        PCF_TRY(take_sides(l, PCF_ELEMENT_TABLE, row->former_id, row->former_id));
        PCF_TRY(compare_named(l, property));
        /* A stored line has an id only if it starts a row. */
        l->line.is_counted = l->line.starts_row;
        l->line.starts_row = true;
        l->line.shown.id = row->id;
    }
    bool was_there = !pcf_imodel_is_new(l->ctx->imodel);
    PCF_TRY(take_sides(l, PCF_ELEMENT_TABLE, was_there ? row->id : 0, row->id));
    return compare_named(l, property);
}

static pcf_status table_of(const char **out, pcf_context *ctx, const pcf_origin *origin)
{
    const pcf_class_map *map = NULL;
    *out = origin->space->kind == PCF_KIND_ELEMENT ? PCF_ELEMENT_TABLE : NULL;
    if (*out || !origin->cls)
        return PCF_OK;
    PCF_TRY(pcf_class_map_get(&map, ctx->imodel, origin->cls, ctx->diags));
    *out = map->tables.count ? map->tables.at[0]->name : NULL;
    return PCF_OK;
}

static pcf_status compare_instance(listing *l, const pcf_counted_row *row)
{
    const char *table = NULL;
    bool was_there = row->action != PCF_ACTION_INSERTED && !pcf_imodel_is_new(l->ctx->imodel);
    PCF_TRY(table_of(&table, l->ctx, row->origin));
    PCF_TRY(take_sides(l, table, was_there ? row->id : 0, row->id));
    PCF_TRY(compare_values(l));
    bool is_same_element =
        row->origin->space->kind == PCF_KIND_ELEMENT && l->sides[PCF_BEFORE].class_id && l->sides[PCF_NOW].class_id;
    return is_same_element ? compare_belongings(l, row->id) : PCF_OK;
}

static pcf_status compare_sub_model(listing *l, const pcf_counted_row *row)
{
    PCF_TRY(take_sides(l, PCF_MODEL_TABLE, row->id, row->id));
    return compare_classes(l, "SubModel");
}

static listing listing_of(pcf_comparer *comparer, const pcf_counted_row *row)
{
    const pcf_origin *origin = row->origin;
    const pcf_change_line shown = {.node = !origin         ? ""
                                           : origin->tally ? origin->tally->result.key
                                                           : origin->node,
                                   .key = row->key->type == PCF_NULL ? "" : row->key->bytes,
                                   .action = pcf_action_name(row->action),
                                   .id = row->id};
    return (listing){comparer, comparer->provenance->ctx, origin, {shown, row->action, true, true}};
}

pcf_status pcf_compare_row(pcf_comparer *comparer, const pcf_counted_row *row)
{
    listing l = listing_of(comparer, row);
    if (row->action != PCF_ACTION_STALE)
        PCF_TRY(row->is_sub_model                                 ? compare_sub_model(&l, row)
                : row->origin->space->kind == PCF_KIND_NAVIGATION ? compare_navigation(&l, row)
                                                                  : compare_instance(&l, row));
    if (!l.line.starts_row || !l.line.is_counted)
        return PCF_OK;
    l.line.shown.old_type = l.line.shown.new_type = PCF_NULL;
    return give_line(&l, NULL);
}

pcf_status pcf_compare_element(pcf_comparer *comparer, int64_t element)
{
    pcf_row_record record;
    PCF_TRY(pcf_element_keys_find(&record, &comparer->keys, element));
    listing l = listing_of(comparer, &(pcf_counted_row){record.origin, PCF_ACTION_UPDATED, element, &record.key});
    l.line.is_counted = false;
    PCF_TRY(take_sides(&l, PCF_ELEMENT_TABLE, element, element));
    return compare_values(&l);
}

void pcf_comparer_free(pcf_comparer *comparer)
{
    pcf_snapshots_free(&comparer->snapshots);
    pcf_element_keys_free(&comparer->keys);
    pcf_objectmap_free(&comparer->names_without_rows[PCF_BEFORE]);
    pcf_objectmap_free(&comparer->names_without_rows[PCF_NOW]);
    for (size_t i = 0; i < PCF_PAIRINGS; i++)
        pcf_idset_free(&comparer->paired[i]);
    pcf_buf_free(&comparer->texts[PCF_BEFORE]);
    pcf_buf_free(&comparer->texts[PCF_NOW]);
}
