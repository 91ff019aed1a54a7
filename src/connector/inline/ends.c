/* The ends of inline relationships. What the connector leaves out comes from the nodes there and from the base. */
#include <string.h>

#include "base/number.h"
#include "connector/inline/inline.h"
#include "connector/nodes/nodes.h"
#include "connector/schemas.h"

static const pcf_ec_class *first_base(const pcf_ec_class *cls)
{
    return cls->bases.count ? cls->bases.at[0] : NULL;
}

/** The nearest class from which both derive; NULL if there is none. */
static const pcf_ec_class *common_base(const pcf_ec_class *a, const pcf_ec_class *b)
{
    while (a && !pcf_ec_is(b, a))
        a = first_base(a);
    return a;
}

/** Note that `cls`, or with NULL anything, stands at an end of `relationship`, and so of its inline bases. */
static void note_end(pcf_compiler *c, const pcf_ec_class *relationship, pcf_ec_end end, const pcf_ec_class *cls)
{
    pcf_declaration *declaration = pcf_declaration_of(c, relationship);
    for (; declaration && !declaration->broken; declaration = declaration->base) {
        if (cls)
            PCF_APPEND(c, declaration->standing[end], cls);
        else
            declaration->open[end] = true;
    }
}

static void note_node(pcf_compiler *c, const pcf_node_draft *draft)
{
    const pcf_node *node = &draft->node;
    if (pcf_node_is_element(node)) {
        note_end(c, node->owner_relationship, PCF_EC_SOURCE, pcf_link_class(draft, PCF_ROLE_PARENT));
        note_end(c, node->owner_relationship, PCF_EC_TARGET, node->dmo.cls);
    } else if (node->kind == PCF_NODE_RELATIONSHIP) {
        note_end(c, node->dmo.cls, PCF_EC_SOURCE, pcf_link_class(draft, PCF_ROLE_SOURCE));
        note_end(c, node->dmo.cls, PCF_EC_TARGET, pcf_link_class(draft, PCF_ROLE_TARGET));
    } else if (node->kind == PCF_NODE_RELATED_ELEMENT) {
        const pcf_ec_property *navigation = pcf_find_navigation(c, draft);
        if (!navigation || navigation->kind != PCF_EC_NAVIGATION)
            return;
        const pcf_ec_class *relationship = node->dmo.cls ? node->dmo.cls : navigation->relationship;
        const pcf_ec_class *holder = pcf_link_class(draft, PCF_ROLE_TARGET);
        pcf_ec_end end = pcf_ec_holder_end(navigation);
        note_end(c, relationship, end, holder ? holder : navigation->owner);
        note_end(c, relationship, pcf_ec_opposite(end), pcf_link_class(draft, PCF_ROLE_SOURCE));
    }
}

static void note_navigation(pcf_compiler *c, const pcf_ec_class *cls)
{
    for (size_t i = 0; i < cls->properties.count; i++) {
        const pcf_ec_property *property = cls->properties.at[i];
        pcf_declaration *declaration = pcf_declaration_of(c, property->relationship);
        if (declaration) {
            note_end(c, property->relationship, pcf_ec_holder_end(property), cls);
            declaration->holder = property;
        }
    }
}

static bool parse_bound(int32_t *out, const char *text, size_t size)
{
    int64_t bound = PCF_EC_UNBOUNDED;
    pcf_text_trim(&text, &size);
    if (!pcf_text_is(text, size, "*") && !(pcf_parse_int(&bound, text, size) && bound >= 0 && bound < INT32_MAX))
        return false;
    *out = (int32_t)bound;
    return true;
}

static void read_multiplicity(pcf_ec_constraint *out, pcf_compiler *c, const pcf_yaml *yaml)
{
    const char *text = yaml->text;
    size_t size = strlen(text);
    if (size > 2 && text[0] == '(' && text[size - 1] == ')') {
        text++;
        size -= 2;
    }
    const char *dots = strstr(text, "..");
    int32_t lower = 0;
    int32_t upper = 0;
    if (dots && parse_bound(&lower, text, (size_t)(dots - text)) &&
        parse_bound(&upper, dots + 2, size - (size_t)(dots + 2 - text)) && lower != PCF_EC_UNBOUNDED && upper > 0 &&
        lower <= upper) {
        out->lower = lower;
        out->upper = upper;
        return;
    }
    pcf_compile_error(c, PCF_DIAG_WRONG_FORM, yaml, "'%s' is not a valid multiplicity", yaml->text);
    pcf_compile_hint(c, "write (0..1), (1..1), (0..*) or (1..*)");
}

static const pcf_ec_class *default_end_class(pcf_compiler *c, const pcf_declaration *declaration, pcf_ec_end end)
{
    const pcf_ec_class *base = first_base(declaration->cls);
    size_t count = declaration->open[end] ? 0 : declaration->standing[end].count;
    const pcf_ec_class *seen = count ? declaration->standing[end].at[0] : NULL;
    for (size_t i = 1; i < count; i++)
        seen = common_base(seen, declaration->standing[end].at[i]);
    if (seen && (!base || pcf_ec_end_accepts(base, end, seen)))
        return seen;
    if (base && base->ends[end].classes.count > 0)
        return base->ends[end].classes.at[0];
    return pcf_standard_class(c, "BisCore:Element");
}

static void complete_end(pcf_compiler *c, const pcf_declaration *declaration, pcf_ec_end end)
{
    pcf_ec_constraint *constraint = &declaration->cls->ends[end];
    const pcf_ec_class *base = first_base(declaration->cls);
    const pcf_yaml *yaml = pcf_yaml_get(declaration->yaml, pcf_end_name(end));
    if (base) {
        constraint->lower = base->ends[end].lower;
        constraint->upper = base->ends[end].upper;
        constraint->polymorphic = base->ends[end].polymorphic;
        constraint->role_label = base->ends[end].role_label;
    } else {
        pcf_ec_end holder = declaration->holder ? pcf_ec_holder_end(declaration->holder) : PCF_EC_SOURCE;
        constraint->upper = end == holder ? PCF_EC_UNBOUNDED : 1;
        constraint->polymorphic = true;
        constraint->role_label = end == PCF_EC_SOURCE ? "refers to" : "is referred to by";
    }
    constraint->place = yaml ? pcf_compile_place(c, yaml->key) : declaration->cls->item.place;
    if (pcf_yaml_get(yaml, "multiplicity"))
        read_multiplicity(constraint, c, pcf_yaml_get(yaml, "multiplicity"));
    if (pcf_yaml_get(yaml, "polymorphic"))
        constraint->polymorphic = pcf_yaml_says(yaml, "polymorphic", "true");
    if (pcf_yaml_get(yaml, "roleLabel"))
        constraint->role_label = pcf_yaml_text(yaml, "roleLabel");

    const pcf_ec_class *cls = pcf_lookup_class(c, pcf_yaml_get(yaml, "class"));
    if (!cls)
        cls = default_end_class(c, declaration, end);
    if (cls) {
        pcf_dynamic_uses(c, &cls->item);
        PCF_APPEND(c, constraint->classes, cls);
    }
}

static void complete(pcf_compiler *c, const pcf_declaration *declaration)
{
    pcf_ec_class *cls = declaration->cls;
    const pcf_ec_class *base = first_base(cls);
    const pcf_yaml *yaml = declaration->yaml;
    cls->strength = (pcf_ec_strength)pcf_choice_of(yaml, "strength", pcf_strength_names,
                                                   base ? (int)base->strength : PCF_EC_REFERENCING);
    int direction = base ? (int)base->direction - PCF_EC_FORWARD : 0;
    cls->direction =
        (pcf_ec_direction)(PCF_EC_FORWARD + pcf_choice_of(yaml, "strengthDirection", pcf_direction_names, direction));
    complete_end(c, declaration, PCF_EC_SOURCE);
    complete_end(c, declaration, PCF_EC_TARGET);
}

void pcf_complete_relationships(pcf_compiler *c)
{
    const struct pcf_declarations *all = c->connector->declarations;
    for (size_t i = 0; i < all->list.count; i++)
        note_navigation(c, all->list.at[i]->cls);
    for (size_t i = 0; i < c->drafts.count; i++)
        note_node(c, c->drafts.at[i]);
    for (size_t i = 0; i < all->list.count; i++) {
        if (all->list.at[i]->cls->type == PCF_EC_RELATIONSHIP_CLASS)
            complete(c, all->list.at[i]);
    }
}
