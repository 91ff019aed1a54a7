/* Storing schemas and their classes. */
#include "imodel/schema/store.h"

#include "ec/custom_attribute.h"
#include "imodel/schema/revise.h"
#include "imodel/schema/storer.h"

static int64_t written_id(const pcf_storer *storer, const void *object)
{
    return pcf_idmap_get(&storer->written, (int64_t)(intptr_t)object);
}

static int64_t note_written(pcf_storer *storer, const void *object, int64_t id)
{
    if (!pcf_idmap_put(&storer->written, (int64_t)(intptr_t)object, id))
        pcf_meta_note(&storer->meta, pcf_nomem(storer->meta.diags));
    return id;
}

const void *pcf_store_earlier(const pcf_storer *storer, const pcf_ec_item *item)
{
    const pcf_ec_schema *schema = pcf_ec_schema_named(storer->stored, item->schema->name);
    return schema ? pcf_ec_find_item(schema, item->kind, item->name) : NULL;
}

int64_t pcf_store_item(pcf_storer *storer, pcf_meta_table table, const pcf_ec_item *item, const pcf_value *values,
                       size_t count)
{
    const pcf_ec_item *earlier = pcf_store_earlier(storer, item);
    return note_written(storer, item, pcf_meta_put(&storer->meta, table, earlier ? earlier->id : 0, values, count));
}

static void refuse_reduced(pcf_storer *storer, const pcf_ec_item *item, const pcf_place *place)
{
    pcf_error(storer->meta.diags, PCF_DIAG_SCHEMA_BUILDS_ON_NEWER, place,
              "a schema cannot use %s:%s, because the iModel stores it in a form that this version of pcf does not "
              "understand",
              item->schema->name, item->name);
    pcf_hint(storer->meta.diags, "use another class, or a newer version of pcf");
    pcf_meta_note(&storer->meta, PCF_ERR_CONFIG);
}

static void refuse_absent(pcf_storer *storer, const pcf_ec_item *item, const pcf_place *place)
{
    const pcf_ec_schema *stored = pcf_ec_schema_named(storer->stored, item->schema->name);
    if (stored && stored->reduced) {
        refuse_reduced(storer, item, place);
        return;
    }
    const pcf_ec_version version = stored ? stored->version : item->schema->version;
    pcf_error(storer->meta.diags, PCF_DIAG_SCHEMA_NEEDS_LATER, place,
              "the schema %s %u.%u.%u in the iModel has no '%s'", item->schema->name, version.read, version.write,
              version.minor, item->name);
    pcf_hint(storer->meta.diags, "remove the reference to this name, or first upgrade schema '%s' in the iModel",
             item->schema->name);
    pcf_meta_note(&storer->meta, PCF_ERR_CONFIG);
}

pcf_value pcf_store_link(pcf_storer *storer, const void *item, const pcf_place *place)
{
    if (!item || storer->meta.status != PCF_OK)
        return pcf_null();
    int64_t id = written_id(storer, item);
    const pcf_ec_item *earlier = id ? NULL : pcf_store_earlier(storer, item);
    if (!id && !earlier)
        refuse_absent(storer, item, place);
    return pcf_id(earlier ? earlier->id : id);
}

/* A link to a base or a struct, all of whose properties become ours. */
static pcf_value link_whole(pcf_storer *storer, const pcf_ec_class *cls, const pcf_place *place)
{
    const pcf_ec_class *earlier = cls ? pcf_store_earlier(storer, &cls->item) : NULL;
    if (earlier && earlier->reduced && storer->meta.status == PCF_OK)
        refuse_reduced(storer, &cls->item, place);
    return pcf_store_link(storer, cls, place);
}

pcf_value pcf_store_text(pcf_storer *storer)
{
    if (storer->text.failed)
        pcf_meta_note(&storer->meta, pcf_nomem(storer->meta.diags));
    return pcf_text(pcf_buf_text(&storer->text));
}

/* `earlier` are those that the container had before, or NULL. */
static void store_attributes(pcf_storer *storer, const pcf_ec_attributes *attributes, const pcf_ec_attributes *earlier,
                             int type, int64_t id)
{
    if (earlier && earlier->count)
        PCF_META_EXEC(&storer->meta, "DELETE FROM ec_CustomAttribute WHERE ContainerId = %lld AND ContainerType = %d",
                      id, type);
    for (size_t i = 0; i < attributes->count; i++) {
        const pcf_ec_attribute *attribute = &attributes->at[i];
        pcf_buf_clear(&storer->text);
        pcf_ec_xml_write(&storer->text, attribute);
        pcf_meta_put(&storer->meta, PCF_META_ATTRIBUTE, 0,
                     PCF_VALUES(pcf_store_link(storer, attribute->cls, &attribute->place), pcf_int(id), pcf_int(type),
                                pcf_int((int64_t)i), pcf_store_text(storer)));
    }
}

static pcf_value int_if(bool wanted, int64_t value)
{
    return wanted ? pcf_int(value) : pcf_null();
}

static void store_property(pcf_storer *storer, int64_t class_id, const pcf_ec_property *property,
                           const pcf_ec_property *earlier, int64_t ordinal)
{
    const pcf_place *place = &property->place;
    bool primitive = property->kind == PCF_EC_PRIMITIVE || property->kind == PCF_EC_PRIMITIVE_ARRAY;
    bool array = pcf_ec_is_array(property);
    int64_t id = pcf_meta_put(
        &storer->meta, PCF_META_PROPERTY, earlier ? earlier->id : 0,
        PCF_VALUES(pcf_int(class_id), pcf_text(property->name), pcf_text(property->label),
                   pcf_text(property->description), pcf_bool(property->read_only), pcf_store_number(property->priority),
                   pcf_int(ordinal), pcf_int(property->kind),
                   int_if(primitive && !property->enumeration, property->type), pcf_store_number(property->min_length),
                   pcf_store_number(property->max_length), pcf_store_number(property->min_value),
                   pcf_store_number(property->max_value), pcf_store_link(storer, property->enumeration, place),
                   link_whole(storer, property->struct_class, place), pcf_text(property->extended_type),
                   pcf_store_link(storer, property->kind_of_quantity, place),
                   pcf_store_link(storer, property->category, place), int_if(array, property->min_occurs),
                   int_if(array && property->max_occurs != PCF_EC_UNBOUNDED, property->max_occurs),
                   link_whole(storer, property->relationship, place),
                   int_if(property->kind == PCF_EC_NAVIGATION, property->direction)));
    store_attributes(storer, &property->attributes, earlier ? &earlier->attributes : NULL, PCF_EC_ON_ANY_PROPERTY, id);
    if (earlier && strcmp(earlier->name, property->name) != 0 && storer->meta.status == PCF_OK)
        storer->meta.status = pcf_property_rename(storer->meta.imodel, earlier, property->name, storer->meta.diags);
}

static void store_properties(pcf_storer *storer, int64_t id, const pcf_ec_class *cls, const pcf_ec_class *earlier)
{
    /* Ordinals are unique in a class, so the old ones step aside before the properties are numbered afresh. */
    if (earlier && earlier->properties.count)
        PCF_META_EXEC(&storer->meta, "UPDATE ec_Property SET Ordinal = -Id WHERE ClassId = %lld", id);
    for (size_t i = 0; i < cls->properties.count; i++) {
        const pcf_ec_property *property = cls->properties.at[i];
        store_property(storer, id, property, earlier ? pcf_ec_earlier_property(earlier, property) : NULL, (int64_t)i);
    }
}

static void store_end(pcf_storer *storer, int64_t class_id, const pcf_ec_class *cls, const pcf_ec_class *earlier,
                      pcf_ec_end which)
{
    const pcf_ec_constraint *end = &cls->ends[which];
    int64_t id =
        pcf_meta_put(&storer->meta, PCF_META_CONSTRAINT, earlier ? earlier->ends[which].id : 0,
                     PCF_VALUES(pcf_int(class_id), pcf_int(which), pcf_int(end->lower),
                                int_if(end->upper != PCF_EC_UNBOUNDED, end->upper), pcf_bool(end->polymorphic),
                                pcf_text(end->role_label), pcf_store_link(storer, end->abstract_class, &end->place)));
    if (earlier)
        PCF_META_EXEC(&storer->meta, "DELETE FROM ec_RelationshipConstraintClass WHERE ConstraintId = %lld", id);
    for (size_t i = 0; i < end->classes.count; i++)
        pcf_meta_put(&storer->meta, PCF_META_CONSTRAINT_CLASS, 0,
                     PCF_VALUES(pcf_int(id), pcf_store_link(storer, end->classes.at[i], &end->place)));
    store_attributes(storer, &end->attributes, earlier ? &earlier->ends[which].attributes : NULL,
                     which == PCF_EC_SOURCE ? PCF_EC_ON_SOURCE : PCF_EC_ON_TARGET, id);
}

static void store_class(pcf_storer *storer, const pcf_ec_class *cls)
{
    bool relationship = cls->type == PCF_EC_RELATIONSHIP_CLASS;
    int64_t id = pcf_store_item(storer, PCF_META_CLASS, &cls->item,
                                PCF_VALUES(PCF_ITEM_VALUES(storer, cls), pcf_int(cls->type), pcf_int(cls->modifier),
                                           int_if(relationship, cls->strength), int_if(relationship, cls->direction),
                                           pcf_id(cls->applies_to)));
    if (!pcf_store_earlier(storer, &cls->item))
        pcf_meta_put(&storer->meta, PCF_META_CLASS_MAP, id, PCF_VALUES(pcf_int(0), pcf_null(), pcf_null(), pcf_null()));
}

static void store_class_body(pcf_storer *storer, const pcf_ec_class *cls)
{
    const pcf_ec_class *earlier = pcf_store_earlier(storer, &cls->item);
    int64_t id = written_id(storer, cls);
    if (earlier)
        PCF_META_EXEC(&storer->meta, "DELETE FROM ec_ClassHasBaseClasses WHERE ClassId = %lld", id);
    for (size_t i = 0; i < cls->bases.count; i++)
        pcf_meta_put(
            &storer->meta, PCF_META_BASE, 0,
            PCF_VALUES(pcf_int(id), link_whole(storer, cls->bases.at[i], &cls->item.place), pcf_int((int64_t)i)));
    store_properties(storer, id, cls, earlier);
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS) {
        store_end(storer, id, cls, earlier, PCF_EC_SOURCE);
        store_end(storer, id, cls, earlier, PCF_EC_TARGET);
    }
    store_attributes(storer, &cls->attributes, earlier ? &earlier->attributes : NULL, PCF_EC_ON_ANY_CLASS, id);
}

/* One that is no longer declared stays. */
static void store_reference(pcf_storer *storer, const pcf_ec_schema *other)
{
    const pcf_ec_schema *stored = pcf_ec_schema_named(storer->stored, other->name);
    PCF_META_EXEC(&storer->meta,
                  "INSERT OR IGNORE INTO ec_SchemaReference (SchemaId, ReferencedSchemaId) VALUES (%lld, %lld)",
                  storer->schema_id, stored ? stored->id : written_id(storer, other));
}

static void store_schema(pcf_storer *storer, const pcf_ec_schema *schema)
{
    const pcf_ec_schema *earlier = pcf_ec_schema_named(storer->stored, schema->name);
    int64_t id = pcf_meta_put(&storer->meta, PCF_META_SCHEMA, earlier ? earlier->id : 0,
                              PCF_VALUES(pcf_text(schema->name), pcf_text(schema->label), pcf_text(schema->description),
                                         pcf_text(schema->alias), pcf_int(schema->version.read),
                                         pcf_int(schema->version.write), pcf_int(schema->version.minor),
                                         pcf_int(schema->xml_major), pcf_int(schema->xml_minor)));
    storer->schema_id = note_written(storer, schema, id);
    for (size_t i = 0; i < schema->references.count; i++)
        store_reference(storer, schema->references.at[i]);
    pcf_store_plain_items(storer, schema);
    /* Classes point at each other in cycles, so all get their ids first. */
    for (size_t i = 0; i < schema->classes.count; i++)
        store_class(storer, schema->classes.at[i]);
    for (size_t i = 0; i < schema->classes.count; i++)
        store_class_body(storer, schema->classes.at[i]);
    store_attributes(storer, &schema->attributes, earlier ? &earlier->attributes : NULL, PCF_EC_ON_SCHEMA, id);
}

pcf_status pcf_store_schemas(pcf_imodel *imodel, const pcf_ec_schema *const *schemas, size_t count, pcf_diags *diags)
{
    pcf_storer storer = {.meta = {.imodel = imodel, .diags = diags}, .stored = pcf_imodel_schemas(imodel)};
    for (size_t i = 0; i < count && storer.meta.status == PCF_OK; i++)
        store_schema(&storer, schemas[i]);
    pcf_idmap_free(&storer.written);
    pcf_buf_free(&storer.text);
    return pcf_meta_finish(&storer.meta);
}
