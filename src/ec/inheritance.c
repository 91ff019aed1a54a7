/* What a class inherits. Every walk visits a class once, so diamonds cost nothing extra and a cycle cannot hang it. */
#include <string.h>

#include "base/text.h"
#include "ec/schema.h"

static bool holds(const pcf_ec_lineage *lineage, const pcf_ec_class *cls)
{
    for (size_t i = 0; i < lineage->count; i++)
        if (lineage->at[i] == cls)
            return true;
    return false;
}

/* List each class in `entered` before its bases and, if there is a `left`, in that after them.
 * The size of a lineage bounds the recursion. */
static bool walk(pcf_ec_lineage *entered, pcf_ec_lineage *left, const pcf_ec_class *cls)
{
    if (holds(entered, cls))
        return true;
    if (entered->count == PCF_EC_MAX_LINEAGE)
        return false;
    entered->at[entered->count++] = cls;
    bool whole = true;
    for (size_t i = 0; whole && i < cls->bases.count; i++)
        whole = walk(entered, left, cls->bases.at[i]);
    if (left)
        left->at[left->count++] = cls;
    return whole;
}

bool pcf_ec_trace_lineage(pcf_ec_lineage *out, const pcf_ec_class *cls)
{
    out->count = 0;
    return !cls || walk(out, NULL, cls);
}

pcf_ec_property *pcf_ec_own_property(const pcf_ec_class *cls, const char *name)
{
    for (size_t i = 0; i < cls->properties.count; i++)
        if (pcf_same_name(cls->properties.at[i]->name, name))
            return cls->properties.at[i];
    return NULL;
}

const pcf_ec_property *pcf_ec_find_property(const pcf_ec_class *cls, const char *name)
{
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, cls);
    for (size_t i = 0; i < lineage.count; i++) {
        const pcf_ec_property *property = pcf_ec_own_property(lineage.at[i], name);
        if (property)
            return property;
    }
    return NULL;
}

/* Map each name to the first property of the lineage that has it. */
static bool index_winners(pcf_namemap *winners, const pcf_ec_lineage *lineage)
{
    for (size_t i = 0; i < lineage->count; i++) {
        for (size_t k = 0; k < lineage->at[i]->properties.count; k++) {
            pcf_ec_property *property = lineage->at[i]->properties.at[k];
            if (!pcf_namemap_get(winners, property->name) && !pcf_namemap_put(winners, property->name, property))
                return false;
        }
    }
    return true;
}

bool pcf_ec_all_properties(pcf_ec_properties *out, pcf_arena *arena, const pcf_ec_class *cls)
{
    pcf_ec_lineage entered = {0};
    pcf_ec_lineage left = {0};
    walk(&entered, &left, cls);

    pcf_namemap winners = {0};
    bool ok = index_winners(&winners, &entered);
    for (size_t i = 0; ok && i < left.count; i++) {
        for (size_t k = 0; ok && k < left.at[i]->properties.count; k++) {
            const pcf_ec_property *property = left.at[i]->properties.at[k];
            if (pcf_namemap_get(&winners, property->name) == property)
                ok = PCF_PUSH(arena, *out, property);
        }
    }
    pcf_namemap_free(&winners);
    return ok;
}

bool pcf_ec_is(const pcf_ec_class *cls, const pcf_ec_class *base)
{
    if (cls == base)
        return cls != NULL;
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, cls);
    return holds(&lineage, base);
}

bool pcf_ec_is_named(const pcf_ec_class *cls, const char *full_name)
{
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, cls);
    for (size_t i = 0; i < lineage.count; i++)
        if (pcf_ec_item_is(&lineage.at[i]->item, full_name))
            return true;
    return false;
}

bool pcf_ec_is_mixin(const pcf_ec_class *cls)
{
    return cls && pcf_ec_find_attribute(&cls->attributes, "CoreCustomAttributes:IsMixin");
}

static const pcf_ec_schema *schema_called(const pcf_ec_schema *from, const char *prefix, size_t size)
{
    if (pcf_text_is(prefix, size, from->alias) || pcf_text_is(prefix, size, from->name))
        return from;
    for (size_t i = 0; i < from->references.count; i++) {
        const pcf_ec_schema *reference = from->references.at[i];
        if (pcf_text_is(prefix, size, reference->alias) || pcf_text_is(prefix, size, reference->name))
            return reference;
    }
    return NULL;
}

const pcf_ec_class *pcf_ec_mixin_host(const pcf_ec_class *mixin)
{
    const pcf_ec_xml *is_mixin = pcf_ec_find_attribute(&mixin->attributes, "CoreCustomAttributes:IsMixin");
    const char *name = pcf_ec_xml_text(is_mixin, "AppliesToEntityClass");
    if (!name)
        return NULL;
    const char *colon = strchr(name, ':');
    const pcf_ec_schema *schema = mixin->item.schema;
    if (colon)
        schema = schema_called(schema, name, (size_t)(colon - name));
    const pcf_ec_class *host = pcf_ec_find_item(schema, PCF_EC_ITEM_CLASS, colon ? colon + 1 : name);
    return host && host->type == PCF_EC_ENTITY_CLASS ? host : NULL;
}

const pcf_ec_class *pcf_ec_root(const pcf_ec_class *cls)
{
    for (size_t depth = 0; cls->bases.count > 0 && depth < PCF_EC_MAX_LINEAGE; depth++)
        cls = cls->bases.at[0];
    return cls;
}

bool pcf_ec_end_accepts(const pcf_ec_class *relationship, pcf_ec_end end, const pcf_ec_class *cls)
{
    const pcf_ec_constraint *constraint = &relationship->ends[end];
    for (size_t i = 0; i < constraint->classes.count; i++) {
        const pcf_ec_class *listed = constraint->classes.at[i];
        if (constraint->polymorphic ? pcf_ec_is(cls, listed) : cls == listed)
            return true;
    }
    return false;
}
