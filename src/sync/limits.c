/* Most relationships have no bound that could be broken, and cost nothing. For the others, instances are counted once.
 */
#include "sync/limits.h"

#include "imodel/referrers.h"
#include "sync/ledger.h"
#include "sync/mapping.h"

/* How many instances of a relationship each element has, at either end. */
typedef struct pcf_census {
    const pcf_ec_class *relationship;
    bool has_upper[2]; /**< An element at that end could have too many. */
    bool is_taken;
    bool failed;
    pcf_idmap counts[2];
} pcf_census;

/* What bounds the instances of an element at `end` is written at the other end. */
static const pcf_ec_constraint *bounds_at(const pcf_ec_class *relationship, int end)
{
    return &relationship->ends[!end];
}

static pcf_status find_census(pcf_census **out, pcf_job *job, const pcf_ec_class *relationship)
{
    for (size_t i = 0; i < job->limits->censuses.count; i++) {
        *out = job->limits->censuses.at[i];
        if ((*out)->relationship == relationship)
            return PCF_OK;
    }
    const pcf_class_map *map = NULL;
    PCF_TRY(pcf_class_map_get(&map, job->imodel, relationship, job->diags));
    *out = PCF_NEW(&job->arena, pcf_census);
    if (!*out || !PCF_PUSH(&job->arena, job->limits->censuses, *out))
        return pcf_nomem(job->diags);
    (*out)->relationship = relationship;
    for (int end = PCF_EC_SOURCE; end <= PCF_EC_TARGET; end++) {
        bool holds_one = map->strategy == (end == PCF_EC_SOURCE ? PCF_MAP_KEY_IN_SOURCE : PCF_MAP_KEY_IN_TARGET);
        (*out)->has_upper[end] = !holds_one && bounds_at(relationship, end)->upper != PCF_EC_UNBOUNDED;
    }
    return PCF_OK;
}

static void count(pcf_census *census, int end, int64_t id)
{
    census->failed |= !pcf_idmap_put(&census->counts[end], id, pcf_idmap_get(&census->counts[end], id) + 1);
}

static pcf_status count_instance(void *census, const pcf_referrer *referrer)
{
    if (referrer->source >= 0) /* Else it is parked. */
        count(census, referrer->end, referrer->target);
    if (referrer->property)
        count(census, !referrer->end, referrer->holder);
    return PCF_OK;
}

static void forget_counts(pcf_census *census)
{
    pcf_idmap_free(&census->counts[PCF_EC_SOURCE]);
    pcf_idmap_free(&census->counts[PCF_EC_TARGET]);
    census->is_taken = false;
}

static pcf_status take(pcf_job *job, pcf_census *census)
{
    if (!census->is_taken)
        PCF_TRY(pcf_referrers_by(job->imodel, census->relationship, count_instance, census, job->diags));
    census->is_taken = true;
    return census->failed ? pcf_nomem(job->diags) : PCF_OK;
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

static pcf_status refuse_excess(pcf_job *job, const pcf_input *input, const pcf_ec_class *relationship, int end,
                                int64_t id)
{
    pcf_buf name = {0};
    pcf_ledger_describe(job, id, &name);
    pcf_input_bad(job, input, PCF_NO_SLOT, NULL, PCF_DIAG_TOO_MANY_RELATED,
                  "%s:%s allows %s at most %d %s(s), and this is one more", PCF_EC_NAME(relationship),
                  name.size ? pcf_buf_text(&name) : "the element", bounds_at(relationship, end)->upper,
                  end == PCF_EC_SOURCE ? "target" : "source");
    if (!job->enable_delete && !input->feed->task->group->is_new)
        pcf_hint(job->diags, "stale ones count too; --enable-delete would remove them");
    pcf_buf_free(&name);
    return PCF_BAD_ROW;
}

pcf_status pcf_limits_admit(pcf_job *job, const pcf_input *input, int64_t source, int64_t target)
{
    const int64_t ids[] = {source, target};
    for (int counting = 0; counting <= 1; counting++) {
        for (const pcf_ec_class *cls = input->feed->task->plan->cls; cls; cls = base_of(cls)) {
            pcf_census *census = NULL;
            if (!is_unbounded(cls))
                PCF_TRY(find_census(&census, job, cls));
            for (int end = PCF_EC_SOURCE; census && end <= PCF_EC_TARGET; end++) {
                if (!census->has_upper[end])
                    continue;
                PCF_TRY(take(job, census));
                if (counting)
                    count(census, end, ids[end]);
                else if (pcf_idmap_get(&census->counts[end], ids[end]) >= bounds_at(cls, end)->upper)
                    return refuse_excess(job, input, cls, end, ids[end]);
            }
        }
    }
    return PCF_OK;
}

static pcf_status report_breach(pcf_job *job, const pcf_census *census, int end, const pcf_entry *entry, int64_t found)
{
    const pcf_origin *origin = pcf_origin_of(job, entry);
    const pcf_ec_constraint *bounds = bounds_at(census->relationship, end);
    pcf_records records;
    pcf_arena_reset(&job->row_memory);
    PCF_TRY(pcf_ledger_records(&records, job, origin, entry->id));
    pcf_place place = {.entity = origin->group->entity, .value = records.count ? records.at[0].key.bytes : NULL};
    bool too_few = found < bounds->lower;
    const char *other = end == PCF_EC_SOURCE ? "target" : "source";
    if (too_few)
        pcf_error(job->diags, PCF_DIAG_TOO_FEW_RELATED, &place,
                  "%s:%s needs at least %d %s(s) for this element, which has %lld", PCF_EC_NAME(census->relationship),
                  bounds->lower, other, (long long)found);
    else
        pcf_error(job->diags, PCF_DIAG_TOO_MANY_RELATED, &place,
                  "%s:%s allows at most %d %s(s) for this element, which has %lld", PCF_EC_NAME(census->relationship),
                  bounds->upper, other, (long long)found);
    pcf_hint(job->diags, "mend or add the rows that relate it, or use a relationship with a wider multiplicity");
    job->bad_rows++;
    return PCF_OK;
}

static pcf_status verify_origin(pcf_job *job, pcf_census *census, int end, const pcf_origin *origin)
{
    const pcf_ec_constraint *bounds = bounds_at(census->relationship, end);
    const pcf_entries *entries = &origin->group->entries;
    PCF_TRY(take(job, census));
    for (uint32_t i = 0; i < entries->count && job->bad_rows < PCF_ENOUGH_BAD_ROWS; i++) {
        const pcf_entry *entry = &entries->at[i];
        if (entry->state != PCF_SETTLED || entry->origin != origin->index)
            continue;
        int64_t found = pcf_idmap_get(&census->counts[end], entry->id);
        if (found < bounds->lower || found > bounds->upper)
            PCF_TRY(report_breach(job, census, end, entry, found));
    }
    return PCF_OK;
}

static pcf_status verify(pcf_job *job, pcf_census *census)
{
    forget_counts(census);
    for (int end = PCF_EC_SOURCE; end <= PCF_EC_TARGET; end++) {
        if (!census->has_upper[end] && bounds_at(census->relationship, end)->lower == 0)
            continue;
        for (size_t i = 0; i < job->feeds.count; i++) {
            const pcf_origin *origin = job->feeds.at[i]->origin;
            if (origin->group->kind == PCF_KIND_ELEMENT &&
                pcf_ec_end_accepts(census->relationship, (pcf_ec_end)end, origin->cls))
                PCF_TRY(verify_origin(job, census, end, origin));
        }
    }
    forget_counts(census);
    return PCF_OK;
}

static pcf_status enlist(pcf_job *job, const pcf_ec_class *relationship)
{
    pcf_census *census = NULL;
    for (; relationship && relationship->type == PCF_EC_RELATIONSHIP_CLASS; relationship = base_of(relationship))
        PCF_TRY(find_census(&census, job, relationship));
    return PCF_OK;
}

/* The navigation properties that the class must have a value for, short of those that every element is given. */
static pcf_status enlist_required(pcf_job *job, const pcf_ec_class *cls)
{
    pcf_ec_properties properties = {0};
    if (!pcf_ec_all_properties(&properties, &job->row_memory, cls))
        return pcf_nomem(job->diags);
    for (size_t i = 0; i < properties.count; i++) {
        const pcf_ec_property *property = properties.at[i];
        if (property->kind != PCF_EC_NAVIGATION || property->owner == job->bis.element ||
            (pcf_ec_is_named(cls, "BisCore:GeometricElement") && strcmp(property->name, "Category") == 0))
            continue;
        int holder = property->direction == PCF_EC_FORWARD ? PCF_EC_SOURCE : PCF_EC_TARGET;
        if (bounds_at(property->relationship, holder)->lower > 0)
            PCF_TRY(enlist(job, property->relationship));
    }
    return PCF_OK;
}

pcf_status pcf_limits_verify(pcf_job *job)
{
    for (size_t i = 0; i < job->feeds.count; i++) {
        const pcf_task *task = job->feeds.at[i]->task;
        PCF_TRY(enlist(job, task->group->kind == PCF_KIND_ELEMENT ? task->plan->owner_relationship : task->plan->cls));
        if (task->group->kind == PCF_KIND_ELEMENT)
            PCF_TRY(enlist_required(job, task->plan->cls));
        for (size_t j = 0; j < task->plan->props.count; j++)
            PCF_TRY(enlist(job, task->plan->props.at[j].property->relationship));
    }
    const pcf_ec_schema *dynamic = job->connector->dynamic;
    for (size_t i = 0; dynamic && i < dynamic->classes.count; i++)
        PCF_TRY(enlist(job, pcf_ec_counterpart(pcf_imodel_schemas(job->imodel), dynamic->classes.at[i])));
    for (size_t i = 0; i < job->limits->censuses.count; i++)
        PCF_TRY(verify(job, job->limits->censuses.at[i]));
    return job->bad_rows ? PCF_ERR_SOURCE : PCF_OK;
}

void pcf_limits_free(pcf_limits *limits)
{
    for (size_t i = 0; limits && i < limits->censuses.count; i++)
        forget_counts(limits->censuses.at[i]);
}
