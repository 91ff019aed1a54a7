/* Most relationships have no bound that could be broken, and cost nothing. For the others, instances are counted once.
 */
#include "sync/attachments/multiplicity.h"

#include "imodel/referrers.h"
#include "sync/job/accounts.h"
#include "sync/map/plan.h"
#include "sync/provenance/records.h"

/* How many instances of a relationship each element has, at either end. */
typedef struct pcf_link_counts {
    const pcf_ec_class *relationship;
    bool has_upper[2]; /**< An element at that end could have too many. */
    bool is_counted;
    bool failed;
    pcf_idmap by_element[2];
} pcf_link_counts;

/* What bounds the instances of an element at `end` is written at the other end. */
static const pcf_ec_constraint *bounds_at(const pcf_ec_class *relationship, int end)
{
    return &relationship->ends[!end];
}

static pcf_status find_counts(pcf_link_counts **out, pcf_multiplicity *m, const pcf_ec_class *relationship)
{
    for (size_t i = 0; i < m->counts.count; i++) {
        *out = m->counts.at[i];
        if ((*out)->relationship == relationship)
            return PCF_OK;
    }
    const pcf_class_map *map = NULL;
    PCF_TRY(pcf_class_map_get(&map, m->ctx->imodel, relationship, m->ctx->diags));
    *out = PCF_NEW(&m->ctx->arena, pcf_link_counts);
    if (!*out || !PCF_PUSH(&m->ctx->arena, m->counts, *out))
        return pcf_nomem(m->ctx->diags);
    (*out)->relationship = relationship;
    for (int end = PCF_EC_SOURCE; end <= PCF_EC_TARGET; end++) {
        bool holds_one = map->strategy == (end == PCF_EC_SOURCE ? PCF_MAP_KEY_IN_SOURCE : PCF_MAP_KEY_IN_TARGET);
        (*out)->has_upper[end] = !holds_one && bounds_at(relationship, end)->upper != PCF_EC_UNBOUNDED;
    }
    return PCF_OK;
}

static void count(pcf_link_counts *counts, int end, int64_t id)
{
    counts->failed |= !pcf_idmap_put(&counts->by_element[end], id, pcf_idmap_get(&counts->by_element[end], id) + 1);
}

static pcf_status count_instance(void *counts, const pcf_referrer *referrer)
{
    if (referrer->source >= 0) /* Else it is parked. */
        count(counts, referrer->end, referrer->target);
    if (referrer->property)
        count(counts, !referrer->end, referrer->holder);
    return PCF_OK;
}

static void forget_counts(pcf_link_counts *counts)
{
    pcf_idmap_free(&counts->by_element[PCF_EC_SOURCE]);
    pcf_idmap_free(&counts->by_element[PCF_EC_TARGET]);
    counts->is_counted = false;
}

static pcf_status count_stored(pcf_multiplicity *m, pcf_link_counts *counts)
{
    if (!counts->is_counted)
        PCF_TRY(pcf_referrers_by(m->ctx->imodel, counts->relationship, count_instance, counts, m->ctx->diags));
    counts->is_counted = true;
    return counts->failed ? pcf_nomem(m->ctx->diags) : PCF_OK;
}

static const pcf_ec_class *base_of(const pcf_ec_class *cls)
{
    return cls->bases.count ? cls->bases.at[0] : NULL;
}

static bool is_unbounded(const pcf_ec_class *relationship)
{
    return relationship->ends[PCF_EC_SOURCE].upper == PCF_EC_UNBOUNDED &&
           relationship->ends[PCF_EC_TARGET].upper == PCF_EC_UNBOUNDED;
}

static bool has_stale_rows(const pcf_key_space *space)
{
    for (uint32_t i = 0; i < space->entries.count; i++)
        if (pcf_entry_is_gone(space, &space->entries.at[i]))
            return true;
    return false;
}

pcf_status pcf_multiplicity_refuse(pcf_multiplicity *m, const pcf_source_row *row, const pcf_bound *bound)
{
    int upper = bound->upper;
    pcf_buf name = {0};
    pcf_records_describe(m->ctx, bound->element, &name);
    pcf_row_bad(row, PCF_NO_SLOT, NULL, PCF_DIAG_TOO_MANY_RELATED, "%s already has %d %s:%s %s%s, which is the maximum",
                name.size ? pcf_buf_text(&name) : "the element", upper, PCF_EC_NAME(bound->counts->relationship),
                bound->end == PCF_EC_SOURCE ? "target" : "source", upper == 1 ? "" : "s");
    pcf_buf_free(&name);
    if (m->searched != row->task->space)
        m->has_stale_rows = has_stale_rows(row->task->space);
    m->searched = row->task->space;
    if (m->has_stale_rows && !m->ctx->enable_delete)
        pcf_hint(m->ctx->diags, "use --enable-delete to delete the stale links, because they also count");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_multiplicity_bounds(pcf_bounds *out, pcf_multiplicity *m, const pcf_relation *relation)
{
    *out = (pcf_bounds){0};
    for (const pcf_ec_class *cls = relation->cls; cls; cls = base_of(cls)) {
        pcf_link_counts *counts = NULL;
        if (!is_unbounded(cls))
            PCF_TRY(find_counts(&counts, m, cls));
        for (int end = PCF_EC_SOURCE; counts && end <= PCF_EC_TARGET; end++) {
            if (!counts->has_upper[end])
                continue;
            PCF_TRY(count_stored(m, counts));
            const pcf_bound bound = {counts, relation->ends[end],
                                     pcf_idmap_get(&counts->by_element[end], relation->ends[end]), end,
                                     bounds_at(cls, end)->upper};
            if (!PCF_PUSH(&m->ctx->row_memory, *out, bound))
                return pcf_nomem(m->ctx->diags);
        }
    }
    return PCF_OK;
}

const pcf_bound *pcf_bounds_take(const pcf_bounds *bounds)
{
    for (size_t i = 0; i < bounds->count; i++)
        if (bounds->at[i].count >= bounds->at[i].upper)
            return &bounds->at[i];
    for (size_t i = 0; i < bounds->count; i++)
        count(bounds->at[i].counts, bounds->at[i].end, bounds->at[i].element);
    return NULL;
}

pcf_status pcf_multiplicity_admit(pcf_multiplicity *m, const pcf_source_row *row, const pcf_relation *relation)
{
    pcf_bounds bounds;
    PCF_TRY(pcf_multiplicity_bounds(&bounds, m, relation));
    const pcf_bound *reached = pcf_bounds_take(&bounds);
    return reached ? pcf_multiplicity_refuse(m, row, reached) : PCF_OK;
}

static pcf_status report_breach(pcf_multiplicity *m, const pcf_link_counts *counts, int end, pcf_origin *origin,
                                const pcf_entry *entry, int64_t found)
{
    const pcf_ec_constraint *bounds = bounds_at(counts->relationship, end);
    pcf_row_records records;
    pcf_arena_reset(&m->ctx->row_memory);
    PCF_TRY(pcf_records_of(&records, m->ctx, origin, entry->id));
    pcf_place place = {.entity = origin->space->entity, .value = records.count ? records.at[0].key.bytes : NULL};
    bool too_few = found < bounds->lower;
    const char *other = end == PCF_EC_SOURCE ? "target" : "source";
    pcf_buf text = {0};
    pcf_buf_printf(&text, "this element has %lld %s:%s %s%s, but the %s is %d", (long long)found,
                   PCF_EC_NAME(counts->relationship), other, found == 1 ? "" : "s", too_few ? "minimum" : "maximum",
                   too_few ? bounds->lower : bounds->upper);
    pcf_error(m->ctx->diags, too_few ? PCF_DIAG_TOO_FEW_RELATED : PCF_DIAG_TOO_MANY_RELATED, &place, "%s",
              pcf_buf_text(&text));
    pcf_hint(m->ctx->diags,
             "fix or add the rows that link this element, or use a relationship with a wider multiplicity");
    m->breaches++;
    pcf_status status = pcf_accounts_blame(m->ctx, entry->id, &text);
    pcf_buf_free(&text);
    return status == PCF_ERR_SOURCE ? PCF_OK : status;
}

static pcf_status verify_origin(pcf_multiplicity *m, pcf_link_counts *counts, int end, pcf_origin *origin)
{
    const pcf_ec_constraint *bounds = bounds_at(counts->relationship, end);
    const pcf_entries *entries = &origin->space->entries;
    PCF_TRY(count_stored(m, counts));
    for (uint32_t i = 0; i < entries->count; i++) {
        const pcf_entry *entry = &entries->at[i];
        if (entry->state != PCF_SETTLED || entry->origin != origin->index)
            continue;
        int64_t found = pcf_idmap_get(&counts->by_element[end], entry->id);
        if (found < bounds->lower || found > bounds->upper)
            PCF_TRY(report_breach(m, counts, end, origin, entry, found));
    }
    return PCF_OK;
}

static pcf_status verify(pcf_multiplicity *m, const pcf_feeds *feeds, pcf_link_counts *counts)
{
    forget_counts(counts);
    for (int end = PCF_EC_SOURCE; end <= PCF_EC_TARGET; end++) {
        if (!counts->has_upper[end] && bounds_at(counts->relationship, end)->lower == 0)
            continue;
        for (size_t i = 0; i < feeds->list.count; i++) {
            pcf_origin *origin = feeds->list.at[i]->origin;
            if (origin->space->kind == PCF_KIND_ELEMENT &&
                pcf_ec_end_accepts(counts->relationship, (pcf_ec_end)end, origin->cls))
                PCF_TRY(verify_origin(m, counts, end, origin));
        }
    }
    forget_counts(counts);
    return PCF_OK;
}

static pcf_status enlist(pcf_multiplicity *m, const pcf_ec_class *relationship)
{
    pcf_link_counts *counts = NULL;
    for (; relationship && relationship->type == PCF_EC_RELATIONSHIP_CLASS; relationship = base_of(relationship))
        PCF_TRY(find_counts(&counts, m, relationship));
    return PCF_OK;
}

/* The navigation properties that the class must have a value for, short of those that every element is given. */
static pcf_status enlist_required(pcf_multiplicity *m, const pcf_ec_class *cls)
{
    pcf_ec_properties properties = {0};
    if (!pcf_ec_all_properties(&properties, &m->ctx->row_memory, cls))
        return pcf_nomem(m->ctx->diags);
    for (size_t i = 0; i < properties.count; i++) {
        const pcf_ec_property *property = properties.at[i];
        if (property->kind != PCF_EC_NAVIGATION ||
            property->owner == pcf_imodel_class_named(m->ctx->imodel, "BisCore:Element") ||
            (pcf_ec_is_named(cls, "BisCore:GeometricElement") && strcmp(property->name, "Category") == 0))
            continue;
        pcf_ec_end holder = pcf_ec_holder_end(property);
        if (bounds_at(property->relationship, holder)->lower > 0)
            PCF_TRY(enlist(m, property->relationship));
    }
    return PCF_OK;
}

pcf_status pcf_multiplicity_verify(pcf_multiplicity *m, const pcf_feeds *feeds, const pcf_connector *connector)
{
    for (size_t i = 0; i < feeds->list.count; i++) {
        const pcf_task *task = feeds->list.at[i]->task;
        PCF_TRY(enlist(m, task->space->kind == PCF_KIND_ELEMENT ? task->plan->owner_relationship : task->plan->cls));
        if (task->space->kind == PCF_KIND_ELEMENT)
            PCF_TRY(enlist_required(m, task->plan->cls));
        for (size_t j = 0; j < task->plan->props.count; j++)
            PCF_TRY(enlist(m, task->plan->props.at[j].property->relationship));
    }
    const pcf_ec_schema *dynamic = connector->dynamic;
    for (size_t i = 0; dynamic && i < dynamic->classes.count; i++)
        PCF_TRY(enlist(m, pcf_ec_counterpart(pcf_imodel_schemas(m->ctx->imodel), dynamic->classes.at[i])));
    for (size_t i = 0; i < m->counts.count; i++)
        PCF_TRY(verify(m, feeds, m->counts.at[i]));
    return m->breaches ? PCF_ERR_SOURCE : PCF_OK;
}

void pcf_multiplicity_forget(pcf_multiplicity *m)
{
    for (size_t i = 0; i < m->counts.count; i++)
        forget_counts(m->counts.at[i]);
}
