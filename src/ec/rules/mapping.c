/* The rules on the ECDbMap attributes. BisCore has laid out the tables, and other schemas have little say in them. */
#include "base/text.h"
#include "ec/rules/checker.h"

/* The nearest class above `cls`, by first bases, that carries the attribute; or NULL. */
static const pcf_ec_class *ancestor_with(const pcf_ec_class *cls, const char *attribute)
{
    while (cls->bases.count > 0) {
        cls = cls->bases.at[0];
        if (pcf_ec_find_attribute(&cls->attributes, attribute))
            return cls;
    }
    return NULL;
}

static bool is_repeated(const pcf_ec_class *cls, const char *attribute)
{
    return pcf_ec_find_attribute(&cls->attributes, attribute) && ancestor_with(cls, attribute);
}

static bool shares_columns(const pcf_ec_class *cls)
{
    const pcf_ec_xml *own = pcf_ec_find_attribute(&cls->attributes, "ECDbMap:ShareColumns");
    return ancestor_with(cls, "ECDbMap:ShareColumns") ||
           (own && !pcf_same_name(pcf_ec_xml_text(own, "ApplyToSubclassesOnly"), "true"));
}

static void refuse_attribute(const pcf_ec_checker *c, const pcf_ec_class *cls, const char *attribute, const char *why)
{
    pcf_ec_refuse(c, PCF_DIAG_MAPPING_NOT_ALLOWED, &cls->item.place, "'%s' must not have this %s, because %s",
                  cls->item.name, attribute, why);
    pcf_hint(c->diags, "remove the custom attribute");
}

static void check_class_map(const pcf_ec_checker *c, const pcf_ec_class *cls, const pcf_ec_xml *map)
{
    const char *strategy = pcf_ec_xml_text(map, "MapStrategy");
    if (pcf_ec_is_mixin(cls))
        refuse_attribute(c, cls, "ClassMap", "a mixin has no table");
    else if ((ancestor_with(cls, "ECDbMap:ClassMap") || cls->type == PCF_EC_RELATIONSHIP_CLASS) &&
             ((strategy && !pcf_same_name(strategy, "NotMapped")) || pcf_ec_xml_child(map, "TableName") ||
              pcf_ec_xml_child(map, "ECInstanceIdColumn")))
        refuse_attribute(c, cls, "ClassMap",
                         "the class is stored in the table of its base class or its navigation property");
}

static void check_index_column(const pcf_ec_checker *c, const pcf_ec_class *cls, const char *property_path)
{
    pcf_buf text = {0};
    pcf_buf_add(&text, property_path, strcspn(property_path, "."));
    const char *name = pcf_buf_text(&text);
    if (!pcf_ec_is_system_property(cls, name) && !pcf_ec_find_property(cls, name)) {
        pcf_ec_refuse(c, PCF_DIAG_INDEX_UNKNOWN_PROPERTY, &cls->item.place,
                      "an index of '%s' lists '%s', which is not a property of the class", cls->item.name, name);
        pcf_hint(c->diags, "fix the name in the <DbIndexList> of the class");
    }
    pcf_buf_free(&text);
}

static void check_indexes(const pcf_ec_checker *c, const pcf_ec_class *cls, const pcf_ec_xml *list)
{
    if (pcf_ec_is_mixin(cls))
        refuse_attribute(c, cls, "DbIndexList", "a mixin has no table");
    const pcf_ec_xml *indexes = pcf_ec_xml_child(list, "Indexes");
    for (size_t i = 0; indexes && i < indexes->children.count; i++) {
        const pcf_ec_xml *columns = pcf_ec_xml_child(indexes->children.at[i], "Properties");
        for (size_t k = 0; columns && k < columns->children.count; k++)
            check_index_column(c, cls, columns->children.at[k]->text);
    }
}

static bool is_unmapped(const pcf_ec_class *cls)
{
    for (; cls; cls = ancestor_with(cls, "ECDbMap:ClassMap"))
        if (pcf_same_name(pcf_ec_xml_text(pcf_ec_find_attribute(&cls->attributes, "ECDbMap:ClassMap"), "MapStrategy"),
                          "NotMapped"))
            return true;
    return false;
}

static void check_ends_are_mapped(const pcf_ec_checker *c, const pcf_ec_class *relationship)
{
    for (size_t end = 0; end < PCF_COUNT(relationship->ends); end++) {
        for (size_t i = 0; i < relationship->ends[end].classes.count; i++) {
            const pcf_ec_class *cls = relationship->ends[end].classes.at[i];
            if (is_unmapped(cls) && !is_unmapped(relationship)) {
                pcf_ec_refuse(c, PCF_DIAG_RELATIONSHIP_END_UNMAPPED, &relationship->item.place,
                              "one end of '%s' is %s:%s, which is NotMapped", relationship->item.name,
                              PCF_EC_NAME(cls));
                pcf_hint(c->diags, "map that class, or make the relationship NotMapped too");
            }
        }
    }
}

static void check_class_attributes(const pcf_ec_checker *c, const pcf_ec_class *cls)
{
    const pcf_ec_xml *map = pcf_ec_find_attribute(&cls->attributes, "ECDbMap:ClassMap");
    if (map)
        check_class_map(c, cls, map);
    if (cls->bases.count > 0 && pcf_ec_find_attribute(&cls->attributes, "ECDbMap:LinkTableRelationshipMap"))
        refuse_attribute(c, cls, "LinkTableRelationshipMap", "only the top base class of a link table can have one");
    if (is_repeated(cls, "ECDbMap:ShareColumns"))
        refuse_attribute(c, cls, "ShareColumns", "a base class already has one");
    if (is_repeated(cls, "ECDbMap:JoinedTablePerDirectSubclass"))
        refuse_attribute(c, cls, "JoinedTablePerDirectSubclass", "a base class already has one");
    const pcf_ec_xml *indexes = pcf_ec_find_attribute(&cls->attributes, "ECDbMap:DbIndexList");
    if (indexes)
        check_indexes(c, cls, indexes);
}

static void check_property_map(const pcf_ec_checker *c, const pcf_ec_property *property, const pcf_ec_xml *map)
{
    const pcf_ec_class *cls = property->owner;
    if (pcf_ec_is_mixin(cls)) {
        refuse_attribute(c, cls, "PropertyMap", "a mixin has no columns");
    } else if (pcf_ec_xml_child(map, "ColumnName")) {
        refuse_attribute(c, cls, "PropertyMap", "ColumnName is only for classes that map to an existing table");
    } else if (pcf_ec_xml_child(map, "Collation") && shares_columns(cls)) {
        pcf_ec_refuse(c, PCF_DIAG_COLLATION_ON_SHARED_COLUMN, &property->place,
                      "%s.%s has a collation, but its column is shared with other classes", cls->item.name,
                      property->name);
        pcf_hint(c->diags, "remove <Collation>, and write COLLATE NOCASE in queries");
    }
}

static void check_foreign_key(const pcf_ec_checker *c, const pcf_ec_property *property)
{
    const pcf_ec_schema *core = pcf_ec_find_schema(c->schema->set, "BisCore");
    const pcf_ec_xml *policy =
        core ? pcf_ec_find_attribute(&core->attributes, "ECDbSchemaPolicies:NoAdditionalForeignKeyConstraints") : NULL;
    pcf_buf name = {0};
    pcf_buf_printf(&name, "%s:%s.%s", PCF_EC_NAME(property->owner), property->name);
    if (!pcf_ec_lists(policy, "Exceptions", pcf_buf_text(&name))) {
        pcf_ec_refuse(c, PCF_DIAG_FOREIGN_KEY_NOT_ALLOWED, &property->place,
                      "%s has a ForeignKeyConstraint, which is allowed only in BisCore", pcf_buf_text(&name));
        pcf_hint(c->diags, "remove the custom attribute, because the navigation property works without it");
    }
    pcf_buf_free(&name);
}

void pcf_ec_check_mapping(const pcf_ec_checker *c, const pcf_ec_class *cls)
{
    if (pcf_ec_is_core(c->schema))
        return;
    check_class_attributes(c, cls);
    check_ends_are_mapped(c, cls);
    for (size_t i = 0; i < cls->properties.count; i++) {
        const pcf_ec_property *property = cls->properties.at[i];
        const pcf_ec_xml *map = pcf_ec_find_attribute(&property->attributes, "ECDbMap:PropertyMap");
        if (map)
            check_property_map(c, property, map);
        if (pcf_ec_find_attribute(&property->attributes, "ECDbMap:ForeignKeyConstraint"))
            check_foreign_key(c, property);
    }
}
