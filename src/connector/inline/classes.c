/* The dynamic schema, its classes and their bases. */
#include "connector/inline/inline.h"

#include <string.h>

#include "connector/schemas.h"
#include "init/words.h"

pcf_declaration *pcf_declaration_of(const pcf_compiler *c, const pcf_ec_class *cls)
{
    return cls && cls->item.schema == c->dynamic ? pcf_namemap_get(&c->declarations, cls->item.name) : NULL;
}

bool pcf_class_is_incomplete(const pcf_compiler *c, const pcf_ec_class *cls)
{
    for (const pcf_declaration *at = pcf_declaration_of(c, cls); at; at = at->base) {
        if (at->incomplete)
            return true;
    }
    return false;
}

void pcf_dynamic_uses(pcf_compiler *c, const pcf_ec_item *item)
{
    pcf_compile_allocated(c, pcf_ec_add_reference(c->dynamic, item->schema));
}

bool pcf_require_ec_name(pcf_compiler *c, const pcf_yaml *name, const char *what)
{
    if (pcf_ec_is_valid_name(name->text))
        return true;
    pcf_compile_error(c, PCF_DIAG_BAD_EC_NAME, name, "'%s' cannot be the name of a %s", name->text, what);
    pcf_buf joined = {0};
    pcf_words_join(&joined, name->text);
    const char *valid = pcf_buf_text(&joined);
    pcf_compile_hint(c, "use only the letters A to Z, digits and '_', and do not start with a digit%s%s",
                     pcf_ec_is_valid_name(valid) ? pcf_compile_printf(c, " (for example '%s')", valid) : "",
                     name->name ? "" : ", then use 'props' to map the property to an attribute with any name");
    pcf_buf_free(&joined);
    return false;
}

void pcf_report_name_taken(pcf_compiler *c, const pcf_yaml *name, const char *owner)
{
    pcf_compile_error(c, PCF_DIAG_SCHEMA_NAME_TAKEN, name, "'%s' is already the name or alias of schema '%s'",
                      name->text, owner);
    pcf_compile_hint(c, "give the dynamic schema another %s", name->name);
}

static bool is_taken(pcf_compiler *c, const pcf_yaml *name)
{
    const pcf_ec_schema *other = pcf_ec_find_schema(c->connector->schemas, name->text);
    const char *owner = other ? other->name : NULL;
    for (size_t i = 0; !owner && pcf_ec_builtin_name(i); i++) {
        if (pcf_same_name(pcf_ec_builtin_name(i), name->text))
            owner = pcf_ec_builtin_name(i);
    }
    if (owner)
        pcf_report_name_taken(c, name, owner);
    return owner != NULL;
}

static void add_schema(pcf_compiler *c, const pcf_yaml *yaml)
{
    const pcf_yaml *name = pcf_yaml_get(yaml, "name");
    const pcf_yaml *alias = pcf_yaml_get(yaml, "alias");
    if (!name || !pcf_require_ec_name(c, name, "schema") || is_taken(c, name))
        return;
    if (!alias || !pcf_require_ec_name(c, alias, "schema") || is_taken(c, alias))
        alias = name;
    const pcf_ec_class *marker = pcf_standard_class(c, "CoreCustomAttributes:DynamicSchema");
    struct pcf_declarations *declarations = PCF_NEW(c->arena, struct pcf_declarations);
    pcf_ec_xml *body = PCF_NEW(c->arena, pcf_ec_xml);
    pcf_ec_schema *schema = pcf_ec_add_schema(c->connector->schemas, name->text, alias->text);
    if (!declarations || !body || !schema) {
        pcf_compile_allocated(c, false);
        return;
    }
    *declarations = (struct pcf_declarations){.document = c->document, .schema = yaml};
    c->connector->declarations = declarations;
    c->dynamic = schema;
    schema->place = pcf_compile_place(c, name);
    if (marker) {
        *body = (pcf_ec_xml){.name = marker->item.name, .text = ""};
        pcf_dynamic_uses(c, &marker->item);
        PCF_APPEND(c, schema->attributes, (pcf_ec_attribute){marker, body, schema->place});
    }
}

static void declare_again(pcf_compiler *c, const pcf_declaration *first, const pcf_yaml *yaml, const pcf_yaml *name)
{
    bool too_large = pcf_yaml_count(pcf_yaml_find(first->yaml, "properties")) > PCF_MAX_INLINE_PROPERTIES;
    if (too_large || pcf_yaml_equal(first->yaml, yaml))
        return;
    pcf_compile_error(c, PCF_DIAG_CLASS_REDECLARED, name,
                      "class '%s' is already declared on line %d, with different settings", name->text,
                      first->cls->item.place.line);
    pcf_compile_hint(c, "declare the class once and write %s:%s in the other places, or rename this class",
                     PCF_EC_NAME(first->cls));
}

/** Add the class that `yaml` declares, if it is a mapping, with nothing but its name. */
static void add_class(pcf_compiler *c, const pcf_yaml *yaml, pcf_ec_class_type type, const char *default_base)
{
    if (!yaml || yaml->kind != PCF_YAML_MAP)
        return;
    if (!c->has_bad_class && !pcf_yaml_find(c->root, "dynamicSchema")) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, yaml->key,
                          "a class that is declared in the connector needs 'dynamicSchema'");
        pcf_compile_hint(c, "add 'dynamicSchema: {name: MySchema, alias: my}' at the top level");
    }
    const pcf_yaml *name = pcf_yaml_get(yaml, "name");
    if (!c->dynamic || !name || !pcf_require_ec_name(c, name, "class")) {
        c->has_bad_class = true;
        return;
    }
    const pcf_declaration *first = pcf_namemap_get(&c->declarations, name->text);
    if (first) {
        declare_again(c, first, yaml, name);
        return;
    }
    pcf_declaration *declaration = PCF_NEW(c->arena, pcf_declaration);
    pcf_ec_class *cls = declaration ? pcf_ec_add_item(c->dynamic, PCF_EC_ITEM_CLASS, name->text) : NULL;
    if (!cls || !pcf_namemap_put(&c->declarations, name->text, declaration)) {
        pcf_compile_allocated(c, false);
        return;
    }
    cls->type = type;
    cls->modifier = (pcf_ec_modifier)pcf_choice_of(yaml, "modifier", pcf_modifier_names, PCF_EC_CONCRETE);
    cls->item.label = pcf_yaml_text(yaml, "label");
    cls->item.description = pcf_yaml_text(yaml, "description");
    cls->item.place = pcf_compile_place(c, name);
    *declaration = (pcf_declaration){.cls = cls, .yaml = yaml, .default_base = default_base};
}

static const char *default_base_of(const pcf_node_draft *draft)
{
    const char *property = pcf_yaml_text(draft->dmo, "ecProperty");
    if (draft->node.kind == PCF_NODE_RELATIONSHIP)
        return "BisCore:ElementRefersToElements";
    return property && pcf_same_name(property, "Parent") ? "BisCore:ElementOwnsChildElements" : NULL;
}

static void add_classes_of(pcf_compiler *c, const pcf_node_draft *draft)
{
    pcf_node_kind kind = draft->node.kind;
    bool is_link = kind == PCF_NODE_RELATIONSHIP || kind == PCF_NODE_RELATED_ELEMENT;
    add_class(c, pcf_class_yaml(draft), is_link ? PCF_EC_RELATIONSHIP_CLASS : PCF_EC_ENTITY_CLASS,
              default_base_of(draft));
    add_class(c, pcf_yaml_get(pcf_yaml_get(draft->yaml, "parent"), "relationship"), PCF_EC_RELATIONSHIP_CLASS,
              "BisCore:ElementOwnsChildElements");
}

/** Whether `base` may be the base of `declaration`, as far as later passes rely on it. */
static bool accepts_base(pcf_compiler *c, const pcf_declaration *declaration, const pcf_ec_class *base)
{
    const pcf_yaml *at = pcf_yaml_get(declaration->yaml, "baseClass");
    const pcf_ec_class *cls = declaration->cls;
    if (base->type != cls->type || pcf_ec_is_mixin(base)) {
        pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, at, "%s:%s cannot be the base class of %s", PCF_EC_NAME(base),
                          cls->type == PCF_EC_ENTITY_CLASS ? "an element or aspect class" : "a relationship");
        pcf_compile_hint(c, pcf_ec_is_mixin(base) ? "list this class under 'mixins', because it is a mixin"
                                                  : "choose a base class that matches the 'kind' of this node");
        return false;
    }
    /* A longer cycle is refused for its depth. */
    const pcf_declaration *above = pcf_declaration_of(c, base);
    for (int depth = 0; above && depth <= PCF_MAX_INLINE_DEPTH; above = above->base, depth++) {
        if (above == declaration) {
            pcf_compile_error(c, PCF_DIAG_CYCLE, at, "class '%s' derives from itself", cls->item.name);
            pcf_compile_hint(c, "change 'baseClass' in one of these classes to a class from another schema");
            return false;
        }
    }
    return true;
}

static void link_base(pcf_compiler *c, pcf_declaration *declaration)
{
    const pcf_ec_class *base = NULL;
    if (pcf_yaml_find(declaration->yaml, "baseClass"))
        base = pcf_lookup_class(c, pcf_yaml_get(declaration->yaml, "baseClass"));
    else if (declaration->default_base)
        base = pcf_standard_class(c, declaration->default_base);
    else if (declaration->cls->type == PCF_EC_RELATIONSHIP_CLASS)
        return;
    if (!base || !accepts_base(c, declaration, base)) {
        declaration->broken = true;
        return;
    }
    declaration->base = pcf_declaration_of(c, base);
    pcf_dynamic_uses(c, &base->item);
    PCF_APPEND(c, declaration->cls->bases, base);
}

static void measure_depth(pcf_compiler *c, pcf_declaration *declaration)
{
    for (const pcf_declaration *above = declaration->base; above; above = above->base) {
        declaration->broken |= above->broken;
        if (++declaration->depth > PCF_MAX_INLINE_DEPTH)
            break;
    }
    if (declaration->depth > PCF_MAX_INLINE_DEPTH && !declaration->broken) {
        pcf_compile_error(c, PCF_DIAG_CONNECTOR_LIMIT, pcf_yaml_get(declaration->yaml, "baseClass"),
                          "the classes in the connector have more than %d levels of base classes",
                          PCF_MAX_INLINE_DEPTH);
        pcf_compile_hint(c, "use fewer levels of base classes");
        declaration->broken = true;
    }
}

static void add_mixin(pcf_compiler *c, pcf_declaration *declaration, const pcf_yaml *name)
{
    const pcf_ec_class *mixin = pcf_lookup_class(c, name);
    if (mixin && !pcf_ec_is_mixin(mixin)) {
        pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, name, "%s:%s is not a mixin", PCF_EC_NAME(mixin));
        pcf_compile_hint(
            c, "list only mixins here, such as BisCore:IParentElement, and put the one base class in 'baseClass'");
    } else if (!mixin) {
        declaration->incomplete = true;
    } else if (!pcf_ec_is(declaration->cls, mixin)) {
        pcf_dynamic_uses(c, &mixin->item);
        PCF_APPEND(c, declaration->cls->bases, mixin);
    }
}

static void add_members(pcf_compiler *c, pcf_declaration *declaration)
{
    const pcf_yaml *mixins = pcf_yaml_get(declaration->yaml, "mixins");
    if (mixins && pcf_yaml_is_scalar(mixins))
        add_mixin(c, declaration, mixins);
    for (size_t i = 0; i < pcf_yaml_count(mixins); i++)
        add_mixin(c, declaration, mixins->items.at[i]);
    pcf_declare_properties(c, declaration);
}

void pcf_declare_classes(pcf_compiler *c)
{
    add_schema(c, pcf_yaml_get(c->root, "dynamicSchema"));
    c->has_missing_schema |= !c->dynamic && pcf_yaml_find(c->root, "dynamicSchema");
    for (size_t i = 0; i < c->drafts.count; i++)
        add_classes_of(c, c->drafts.at[i]);
    c->has_missing_schema |= !c->dynamic && c->has_bad_class;
    if (!c->dynamic || c->status != PCF_OK)
        return;

    size_t count = c->dynamic->classes.count;
    for (size_t i = 0; i < count; i++)
        link_base(c, pcf_declaration_of(c, c->dynamic->classes.at[i]));
    for (size_t i = 0; i < count; i++)
        measure_depth(c, pcf_declaration_of(c, c->dynamic->classes.at[i]));
    for (int depth = 0; depth <= PCF_MAX_INLINE_DEPTH; depth++) {
        for (size_t i = 0; i < count; i++) {
            pcf_declaration *declaration = pcf_declaration_of(c, c->dynamic->classes.at[i]);
            if (declaration->depth == depth && PCF_APPEND(c, c->connector->declarations->list, declaration))
                add_members(c, declaration);
        }
    }
}
