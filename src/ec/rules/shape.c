/* Refusing classes that derive from or contain themselves, or that are too large to walk. */
#include "base/buf.h"
#include "ec/rules/rules.h"

/* Each property or struct member takes a column. SQLite allows a table 2000, and a class has at most two for them.
 */
enum { MAX_PROPERTIES = 4000, MAX_STRUCT_DEPTH = 32, MAX_STRUCT_MEMBERS = 2000 };

/* The first direct base through which `cls` derives from `ancestor`, or NULL. */
static const pcf_ec_class *base_towards(const pcf_ec_class *cls, const pcf_ec_class *ancestor)
{
    for (size_t i = 0; i < cls->bases.count; i++)
        if (pcf_ec_is(cls->bases.at[i], ancestor))
            return cls->bases.at[i];
    return NULL;
}

static bool leads_back(const pcf_ec_lineage *lineage)
{
    for (size_t i = 0; i < lineage->count; i++)
        for (size_t k = 0; k < lineage->at[i]->bases.count; k++)
            if (lineage->at[i]->bases.at[k] == lineage->at[0])
                return true;
    return false;
}

static pcf_status check_bases(const pcf_ec_class *cls, pcf_diags *diags)
{
    pcf_ec_lineage lineage;
    if (!pcf_ec_trace_lineage(&lineage, cls)) {
        pcf_error(diags, PCF_DIAG_SCHEMA_TOO_DEEP, &cls->item.place,
                  "'%s' has more than %d direct and indirect base classes", cls->item.name, PCF_EC_MAX_LINEAGE - 1);
        pcf_hint(diags, "use fewer levels of base classes");
        return PCF_ERR_CONFIG;
    }
    if (!leads_back(&lineage))
        return PCF_OK;

    pcf_buf chain = {0};
    pcf_buf_printf(&chain, "%s -> ", cls->item.name);
    const pcf_ec_class *step = base_towards(cls, cls);
    for (size_t i = 1; step && step != cls && i < lineage.count; i++) {
        pcf_buf_printf(&chain, "%s -> ", step->item.name);
        step = base_towards(step, cls);
    }
    pcf_error(diags, PCF_DIAG_BASE_CYCLE, &cls->item.place, "'%s' derives from itself: %s%s", cls->item.name,
              pcf_buf_text(&chain), cls->item.name);
    pcf_hint(diags, "remove one of these base classes");
    pcf_buf_free(&chain);
    return PCF_ERR_CONFIG;
}

static pcf_status check_width(const pcf_ec_class *cls, pcf_diags *diags)
{
    if (cls->properties.count <= MAX_PROPERTIES)
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_SCHEMA_TOO_WIDE, &cls->item.place, "'%s' declares more than %d properties",
              cls->item.name, MAX_PROPERTIES);
    pcf_hint(diags, "move some of the properties to aspects");
    return PCF_ERR_CONFIG;
}

typedef struct struct_walk {
    const pcf_ec_class *open[MAX_STRUCT_DEPTH];
    size_t depth;
    size_t members;
    pcf_diags *diags;
} struct_walk;

static pcf_status walk_struct(struct_walk *walk, const pcf_ec_class *cls);

static pcf_status walk_member(struct_walk *walk, const pcf_ec_property *member)
{
    for (size_t i = 0; member->struct_class && i < walk->depth; i++) {
        if (walk->open[i] == member->struct_class) {
            pcf_error(walk->diags, PCF_DIAG_STRUCT_CYCLE, &member->place, "struct '%s' contains itself through %s.%s",
                      member->struct_class->item.name, member->owner->item.name, member->name);
            pcf_hint(walk->diags, "use elements and a relationship for a structure that contains itself");
            return PCF_ERR_CONFIG;
        }
    }
    if (++walk->members > MAX_STRUCT_MEMBERS || (member->struct_class && walk->depth == MAX_STRUCT_DEPTH)) {
        const pcf_ec_item *outer = &walk->open[0]->item;
        pcf_error(walk->diags, PCF_DIAG_SCHEMA_TOO_DEEP, &outer->place,
                  "struct '%s' has more than %d levels of structs, or more than %d members in total", outer->name,
                  MAX_STRUCT_DEPTH, MAX_STRUCT_MEMBERS);
        pcf_hint(walk->diags, "split the struct into several structs or aspects");
        return PCF_ERR_CONFIG;
    }
    return member->struct_class ? walk_struct(walk, member->struct_class) : PCF_OK;
}

static pcf_status walk_struct(struct_walk *walk, const pcf_ec_class *cls)
{
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, cls);
    walk->open[walk->depth++] = cls;
    for (size_t i = 0; i < lineage.count; i++)
        for (size_t k = 0; k < lineage.at[i]->properties.count; k++)
            PCF_TRY(walk_member(walk, lineage.at[i]->properties.at[k]));
    walk->depth--;
    return PCF_OK;
}

/* Each fault taints all the classes that lead to it, so only the first is reported. */
pcf_status pcf_ec_check_shape(const pcf_ec_schema *schema, pcf_diags *diags)
{
    for (size_t i = 0; i < schema->classes.count; i++) {
        PCF_TRY(check_bases(schema->classes.at[i], diags));
        PCF_TRY(check_width(schema->classes.at[i], diags));
    }
    for (size_t i = 0; i < schema->classes.count; i++)
        if (schema->classes.at[i]->type == PCF_EC_STRUCT_CLASS)
            PCF_TRY(walk_struct(&(struct_walk){.diags = diags}, schema->classes.at[i]));
    return PCF_OK;
}
