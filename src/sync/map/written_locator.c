/* The class of a locator is often one that only the iModel has, so its names are settled here. */
#include "sync/map/written_locator.h"

#include "base/text.h"

typedef struct pcf_bound_term {
    const pcf_ec_property *property; /* NULL for an id or a source id. */
    size_t at;                       /* Its first path. */
} pcf_bound_term;

static void offer_classes(const pcf_ec_class **best, pcf_nearest *nearest, const pcf_ec_schema *schema)
{
    for (size_t i = 0; schema && i < schema->classes.count; i++) {
        const pcf_ec_class *cls = schema->classes.at[i];
        if (pcf_ec_is_named(cls, "BisCore:Element"))
            pcf_nearest_offer(nearest, cls->item.name);
        if (nearest->best == cls->item.name)
            *best = cls;
    }
}

/* Suggest the nearest class of any schema. Of equals, that of the named schema wins. */
static void advise_class(pcf_context *ctx, const char *full_name)
{
    size_t size = strcspn(full_name, ":.");
    const char *prefix = pcf_arena_copy(&ctx->arena, full_name, size);
    const pcf_ec_set *set = pcf_imodel_schemas(ctx->imodel);
    pcf_nearest nearest = {.wanted = full_name + size + 1};
    const pcf_ec_class *best = NULL;
    offer_classes(&best, &nearest, prefix ? pcf_ec_find_schema(set, prefix) : NULL);
    for (size_t i = 0; i < set->schemas.count; i++)
        offer_classes(&best, &nearest, set->schemas.at[i]);
    if (best)
        pcf_hint(ctx->diags, "did you mean '%s:%s'?", PCF_EC_NAME(best));
    pcf_hint(
        ctx->diags,
        "sync into the iModel that has these elements; run 'pcf schema show IMODEL' to list the schemas of an iModel");
}

static pcf_status bind_class(const pcf_ec_class **out, pcf_context *ctx, const pcf_locator_spec *spec)
{
    const pcf_ec_class *cls = *out = pcf_imodel_class_named(ctx->imodel, spec->class_name);
    if (!cls || cls->reduced) {
        pcf_error(ctx->diags, PCF_DIAG_CLASS_NOT_IN_IMODEL, &spec->class_place, "the iModel has no class %s%s",
                  spec->class_name, cls ? " that this version of pcf understands" : "");
        if (cls)
            pcf_hint(ctx->diags, "use one of the base classes of this class");
        advise_class(ctx, spec->class_name);
        return PCF_ERR_CONFIG;
    }
    if (pcf_ec_is_named(cls, "BisCore:Element") && !pcf_ec_is_mixin(cls))
        return PCF_OK;
    pcf_error(ctx->diags, PCF_DIAG_WRONG_CLASS, &spec->class_place, "%s:%s is not an element class", PCF_EC_NAME(cls));
    pcf_hint(ctx->diags, "give the class of the element that the locator must find, or one of its base classes");
    return PCF_ERR_CONFIG;
}

static pcf_status report_unknown_property(pcf_context *ctx, const pcf_ec_class *cls, const pcf_locator_term *term)
{
    pcf_error(ctx->diags, PCF_DIAG_PROPERTY_NOT_IN_IMODEL, &term->place, "in the iModel, %s:%s has no property '%s'",
              PCF_EC_NAME(cls), term->name);
    pcf_hint_name(ctx->diags, pcf_ec_near_property(cls, term->name));
    pcf_hint(ctx->diags, "run 'pcf schema show IMODEL %s' to list the properties", cls->item.schema->name);
    return PCF_ERR_CONFIG;
}

pcf_status pcf_written_locator_bind(pcf_written_locator *out, pcf_context *ctx, const pcf_tasks *tasks,
                                    const pcf_locator_spec *spec)
{
    *out = (pcf_written_locator){.spec = spec,
                                 .search = {.is_written = true, .tasks = tasks},
                                 .terms = PCF_NEW_ARRAY(&ctx->arena, pcf_bound_term, spec->terms.count)};
    if (!out->terms)
        return pcf_nomem(ctx->diags);
    pcf_search *search = &out->search;
    PCF_TRY(bind_class(&search->cls, ctx, spec));
    for (size_t i = 0; i < spec->terms.count; i++) {
        const pcf_locator_term *term = &spec->terms.at[i];
        search->by_id |= term->kind == PCF_TERM_ID;
        search->by_source_id |= term->kind == PCF_TERM_SOURCE_ID;
        if (term->kind != PCF_TERM_PROPERTY)
            continue;
        out->terms[i] = (pcf_bound_term){pcf_ec_find_property(search->cls, term->name), search->paths.count};
        if (!out->terms[i].property)
            return report_unknown_property(ctx, search->cls, term);
        if (!pcf_search_add(search, &ctx->arena, out->terms[i].property))
            return pcf_nomem(ctx->diags);
    }
    return PCF_OK;
}

/* One use of a locator. */
typedef struct lookup {
    const pcf_written_locator *locator;
    pcf_encoder *encoder;
    const pcf_value *row, *parts;
} lookup;

static const pcf_value *value_of(const lookup *l, const pcf_locator_term *term)
{
    pcf_slots slots = l->locator->spec->slots;
    bool is_part = term->slot >= slots.first && (size_t)(term->slot - slots.first) < slots.count;
    return is_part ? &l->parts[term->slot - slots.first] : &l->row[term->slot];
}

/* Refuse with a phrase that has the class and each value in its middle. */
static pcf_status refuse_values(const lookup *l, const char *before, const char *verb, const char *after)
{
    const pcf_locator_spec *spec = l->locator->spec;
    pcf_buf text = {0};
    for (size_t i = 0; i < spec->terms.count; i++) {
        pcf_buf_printf(&text, "%s%s '", i ? " and " : "", spec->terms.at[i].name);
        pcf_value_print(&text, value_of(l, &spec->terms.at[i]));
        pcf_buf_putc(&text, '\'');
    }
    pcf_status status = text.failed
                            ? pcf_nomem(l->encoder->ctx->diags)
                            : pcf_encode_refuse(l->encoder, "%s %s:%s %s %s%s", before,
                                                PCF_EC_NAME(l->locator->search.cls), verb, pcf_buf_text(&text), after);
    pcf_buf_free(&text);
    return status;
}

static pcf_status refuse_matches(const lookup *l, const pcf_matches *matches)
{
    if (!matches->first)
        return refuse_values(l, "matches no element: no", "has",
                             matches->has_other_case ? " (one element matches if letter case is ignored)" : "");
    const char *ids = pcf_arena_printf(&l->encoder->ctx->row_memory, " (for example 0x%llx and 0x%llx)",
                                       (unsigned long long)matches->first, (unsigned long long)matches->second);
    return ids ? refuse_values(l, "matches more than one element: more than one", "has", ids)
               : pcf_nomem(l->encoder->ctx->diags);
}

/* A value is converted as one in `props` is. A navigation property takes an id. */
static pcf_status encode_term(pcf_sought *sought, pcf_value *values, const lookup *l, size_t index)
{
    static const pcf_ec_property identifier = {.type = PCF_EC_STRING};
    const pcf_locator_term *term = &l->locator->spec->terms.at[index];
    const pcf_bound_term *bound = &l->locator->terms[index];
    const pcf_value *value = value_of(l, term);
    pcf_encoder encoder = {.ctx = l->encoder->ctx, .scan = l->encoder->scan, .slot = term->slot};
    pcf_status status = PCF_OK;
    int64_t id = 0;
    if (term->kind == PCF_TERM_SOURCE_ID)
        status = pcf_encode_scalar(&sought->source_id, &encoder, &identifier, value);
    else if (bound->property && bound->property->kind != PCF_EC_NAVIGATION)
        status = pcf_encode(&values[bound->at], &encoder, bound->property, value);
    else if (!pcf_locator_read_id(&id, value))
        status = pcf_encode_refuse(&encoder, "is not an element id");
    else if (bound->property)
        values[bound->at] = pcf_int(id);
    else
        sought->id = id;
    if (status != PCF_ERR_SOURCE)
        return status;
    l->encoder->slot = term->slot;
    l->encoder->ambiguous = encoder.ambiguous;
    l->encoder->near = encoder.near;
    return pcf_encode_refuse(l->encoder, "has a value for %s that %s", term->name, encoder.why);
}

pcf_status pcf_written_locator_find(pcf_found *out, pcf_locators *locators, pcf_encoder *encoder,
                                    const pcf_written_locator *locator, const pcf_value *row, const pcf_value *parts)
{
    const lookup l = {locator, encoder, row, parts};
    const pcf_locator_spec *spec = locator->spec;
    *out = (pcf_found){0};
    for (size_t i = 0; i < spec->terms.count; i++)
        if (pcf_value_is_blank(*value_of(&l, &spec->terms.at[i])))
            return PCF_OK;
    pcf_value *values = PCF_NEW_ARRAY(&encoder->ctx->row_memory, pcf_value, locator->search.paths.count + 1);
    if (!values)
        return pcf_nomem(encoder->ctx->diags);
    pcf_sought sought = {.values = values};
    for (size_t i = 0; i < spec->terms.count; i++)
        PCF_TRY(encode_term(&sought, values, &l, i));
    pcf_matches matches;
    PCF_TRY(pcf_search_run(&matches, locators, encoder->ctx, &locator->search, &sought));
    return matches.first && !matches.second ? pcf_locate_id(out, locators, encoder, matches.first)
                                            : refuse_matches(&l, &matches);
}
