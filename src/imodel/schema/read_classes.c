/* Loading classes, their properties and the ends of relationships. */
#include "imodel/schema/reader.h"
#include "imodel/state.h"

enum { EXTRA = PCF_ITEM_COLUMN_COUNT, MAX_NESTING = 2 * PCF_EC_MAX_LINEAGE };

/* A class is lost if we do not know one of its values, or if it derives from or ends at a lost class. */
static const char classes_sql[] =
    "WITH RECURSIVE lost(Id) AS ("
    " SELECT Id FROM ec_Class c WHERE Type NOT IN (0, 1, 2, 3) OR Modifier NOT IN (0, 1, 2) OR Type = 1 AND ("
    "  ifnull(RelationshipStrength, 0) NOT IN (0, 1, 2) OR ifnull(RelationshipStrengthDirection, 1) NOT IN (1, 2))"
    " UNION SELECT ClassId FROM lost JOIN ec_ClassHasBaseClasses ON BaseClassId = lost.Id"
    " UNION SELECT RelationshipClassId FROM lost JOIN ec_RelationshipConstraintClass ON ClassId = lost.Id"
    "  JOIN ec_RelationshipConstraint e ON e.Id = ConstraintId)"
    "SELECT " PCF_ITEM_COLUMNS ", Id IN lost, Type, Modifier, CustomAttributeContainerType, RelationshipStrength,"
    " ifnull(RelationshipStrengthDirection, 1) FROM ec_Class ORDER BY Id";

static pcf_status read_class(void *arg, sqlite3_stmt *row)
{
    if (sqlite3_column_int(row, EXTRA)) {
        pcf_read_skip_item(arg, row);
        return PCF_OK;
    }
    pcf_ec_class *cls = pcf_read_item(arg, PCF_EC_ITEM_CLASS, row);
    if (!cls)
        return PCF_OK;
    cls->type = (pcf_ec_class_type)sqlite3_column_int(row, EXTRA + 1);
    cls->modifier = (pcf_ec_modifier)sqlite3_column_int(row, EXTRA + 2);
    cls->applies_to = (uint32_t)sqlite3_column_int(row, EXTRA + 3);
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS) {
        cls->strength = (pcf_ec_strength)sqlite3_column_int(row, EXTRA + 4);
        cls->direction = (pcf_ec_direction)sqlite3_column_int(row, EXTRA + 5);
    }
    return PCF_OK;
}

static pcf_status read_base(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    pcf_ec_class *cls = pcf_read_link(reader, PCF_EC_ITEM_CLASS, row, 0);
    const pcf_ec_class *base = pcf_read_link(reader, PCF_EC_ITEM_CLASS, row, 1);
    if (cls && base)
        pcf_read_kept(reader, PCF_PUSH(reader->arena, cls->bases, base));
    else if (cls)
        cls->reduced = true;
    return PCF_OK;
}

static int32_t read_limit(sqlite3_stmt *row, int column)
{
    int64_t limit = sqlite3_column_int64(row, column);
    bool bounded = sqlite3_column_type(row, column) != SQLITE_NULL && limit >= 0 && limit < PCF_EC_UNBOUNDED;
    return bounded ? (int32_t)limit : PCF_EC_UNBOUNDED;
}

static const char properties_sql[] =
    "SELECT Id, ClassId, Name, DisplayLabel, Description, Kind, PrimitiveType, EnumerationId, StructClassId,"
    " NavigationRelationshipClassId, NavigationDirection, ArrayMinOccurs, ArrayMaxOccurs, ExtendedTypeName, IsReadonly,"
    " Priority, PrimitiveTypeMinLength, PrimitiveTypeMaxLength, PrimitiveTypeMinValue, PrimitiveTypeMaxValue,"
    " KindOfQuantityId, CategoryId FROM ec_Property ORDER BY ClassId, Ordinal";

enum {
    KIND = EXTRA,
    PRIMITIVE,
    ENUMERATION,
    STRUCT,
    RELATIONSHIP,
    DIRECTION,
    MIN_OCCURS,
    MAX_OCCURS,
    EXTENDED_TYPE,
    READ_ONLY,
    PRIORITY,
    MIN_LENGTH,
    MAX_LENGTH,
    MIN_VALUE,
    MAX_VALUE,
    KIND_OF_QUANTITY,
    CATEGORY
};

static bool is_primitive(int64_t type)
{
    const int step = PCF_EC_BOOLEAN - PCF_EC_BINARY;
    return type >= PCF_EC_BINARY && type <= PCF_EC_IGEOMETRY && (type - PCF_EC_BINARY) % step == 0;
}

/* False if we do not understand the property's type. */
static bool read_type(pcf_ec_property *out, pcf_schema_reader *reader, sqlite3_stmt *row)
{
    int64_t kind = sqlite3_column_int64(row, KIND);
    out->kind = (pcf_ec_property_kind)kind;
    if (kind == PCF_EC_STRUCT || kind == PCF_EC_STRUCT_ARRAY) {
        out->struct_class = pcf_read_link(reader, PCF_EC_ITEM_CLASS, row, STRUCT);
        return out->struct_class && out->struct_class->type == PCF_EC_STRUCT_CLASS;
    }
    if (kind == PCF_EC_NAVIGATION) {
        out->relationship = pcf_read_link(reader, PCF_EC_ITEM_CLASS, row, RELATIONSHIP);
        out->direction = (pcf_ec_direction)sqlite3_column_int(row, DIRECTION);
        return out->relationship && out->relationship->type == PCF_EC_RELATIONSHIP_CLASS &&
               (out->direction == PCF_EC_FORWARD || out->direction == PCF_EC_BACKWARD);
    }
    out->enumeration = pcf_read_link(reader, PCF_EC_ITEM_ENUMERATION, row, ENUMERATION);
    int64_t type = out->enumeration ? out->enumeration->type : sqlite3_column_int64(row, PRIMITIVE);
    out->type = (pcf_ec_primitive)type;
    return (kind == PCF_EC_PRIMITIVE || kind == PCF_EC_PRIMITIVE_ARRAY) && is_primitive(type);
}

static void read_details(pcf_ec_property *property, pcf_schema_reader *reader, sqlite3_stmt *row)
{
    property->label = pcf_read_text(reader, row, 3);
    property->description = pcf_read_text(reader, row, 4);
    if (pcf_ec_is_array(property)) {
        property->min_occurs = sqlite3_column_int(row, MIN_OCCURS);
        property->max_occurs = read_limit(row, MAX_OCCURS);
    }
    property->extended_type = pcf_read_text(reader, row, EXTENDED_TYPE);
    property->read_only = sqlite3_column_int(row, READ_ONLY);
    property->priority = pcf_read_number(row, PRIORITY);
    property->min_length = pcf_read_number(row, MIN_LENGTH);
    property->max_length = pcf_read_number(row, MAX_LENGTH);
    property->min_value = pcf_read_number(row, MIN_VALUE);
    property->max_value = pcf_read_number(row, MAX_VALUE);
    property->kind_of_quantity = pcf_read_link(reader, PCF_EC_ITEM_KIND_OF_QUANTITY, row, KIND_OF_QUANTITY);
    property->category = pcf_read_link(reader, PCF_EC_ITEM_PROPERTY_CATEGORY, row, CATEGORY);
}

static pcf_status read_property(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    pcf_ec_class *cls = pcf_read_link(reader, PCF_EC_ITEM_CLASS, row, 1);
    const char *name = pcf_db_column_text(row, 2);
    if (!cls)
        return PCF_OK;
    pcf_ec_property typed = {.owner = cls, .id = sqlite3_column_int64(row, 0), .place = cls->item.place};
    if (!name || !read_type(&typed, reader, row)) {
        cls->reduced = true;
        return PCF_OK;
    }
    pcf_ec_property *property = pcf_ec_add_property(cls, name);
    if (!property || !pcf_objectmap_put(&reader->catalog->properties, typed.id, property))
        return pcf_nomem(reader->diags);
    typed.name = property->name;
    *property = typed;
    read_details(property, reader, row);
    return PCF_OK;
}

static pcf_status read_constraint(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    pcf_ec_class *cls = pcf_read_link(reader, PCF_EC_ITEM_CLASS, row, 1);
    if (!cls)
        return PCF_OK;
    pcf_ec_constraint *end = &cls->ends[sqlite3_column_int(row, 2) != PCF_EC_SOURCE];
    end->id = sqlite3_column_int64(row, 0);
    end->lower = sqlite3_column_int(row, 3);
    end->upper = read_limit(row, 4);
    end->polymorphic = sqlite3_column_int(row, 5);
    end->role_label = pcf_read_text(reader, row, 6);
    end->abstract_class = pcf_read_link(reader, PCF_EC_ITEM_CLASS, row, 7);
    end->place = cls->item.place;
    pcf_read_kept(reader, pcf_objectmap_put(&reader->constraints, end->id, cls));
    return PCF_OK;
}

static pcf_status read_constraint_class(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    int64_t id = sqlite3_column_int64(row, 0);
    pcf_ec_class *relationship = pcf_objectmap_get(&reader->constraints, id);
    const pcf_ec_class *cls = pcf_read_link(reader, PCF_EC_ITEM_CLASS, row, 1);
    if (relationship && cls) {
        pcf_ec_constraint *end = &relationship->ends[relationship->ends[PCF_EC_SOURCE].id != id];
        pcf_read_kept(reader, PCF_PUSH(reader->arena, end->classes, cls));
    }
    return PCF_OK;
}

static const char unsupported_sql[] =
    "WITH RECURSIVE unknown(Id) AS ("
    " SELECT c.Id FROM ec_Class c LEFT JOIN ec_ClassMap ON ClassId = c.Id WHERE ClassId IS NULL"
    "  OR MapStrategy NOT IN (0, 1, 2, 3, 10, 11) OR ShareColumnsMode NOT IN (0, 1, 2)"
    "  OR JoinedTableInfo NOT IN (0, 1, 2)"
    " UNION SELECT ClassId FROM ec_PropertyMap WHERE ColumnId IN"
    "  (SELECT Id FROM ec_Column WHERE Type NOT BETWEEN 0 AND 6 OR ColumnKind NOT IN (0, 1, 2, 4)"
    "   OR TableId IN (SELECT Id FROM ec_Table WHERE Type NOT BETWEEN 0 AND 4))"
    " UNION SELECT ClassId FROM unknown JOIN ec_ClassHasBaseClasses ON BaseClassId = unknown.Id)"
    "SELECT Id FROM unknown";

static pcf_status read_unsupported(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    pcf_ec_class *cls = pcf_read_link(reader, PCF_EC_ITEM_CLASS, row, 0);
    if (cls) {
        cls->reduced = true;
        pcf_read_kept(reader, pcf_idmap_put(&reader->catalog->unsupported, cls->item.id, true));
    }
    return PCF_OK;
}

pcf_status pcf_read_classes(pcf_schema_reader *reader)
{
    PCF_TRY(pcf_read_rows(reader, read_class, classes_sql));
    PCF_TRY(pcf_read_rows(reader, read_base,
                          "SELECT ClassId, BaseClassId FROM ec_ClassHasBaseClasses ORDER BY ClassId, Ordinal"));
    PCF_TRY(pcf_read_rows(reader, read_property, properties_sql));
    PCF_TRY(pcf_read_rows(reader, read_constraint,
                          "SELECT Id, RelationshipClassId, RelationshipEnd, MultiplicityLowerLimit,"
                          " MultiplicityUpperLimit, IsPolymorphic, RoleLabel, AbstractConstraintClassId"
                          " FROM ec_RelationshipConstraint"));
    PCF_TRY(pcf_read_rows(reader, read_constraint_class,
                          "SELECT ConstraintId, ClassId FROM ec_RelationshipConstraintClass ORDER BY Id"));
    return pcf_read_rows(reader, read_unsupported, unsupported_sql);
}

/* A cycle never settles, and so shows as too great a depth. */
static pcf_status settle(pcf_schema_reader *reader, pcf_idmap *settled, int64_t id, int depth)
{
    pcf_ec_class *cls = pcf_objectmap_get(&reader->catalog->classes, id);
    if (!cls || pcf_idmap_get(settled, id))
        return PCF_OK;
    if (depth > MAX_NESTING)
        return pcf_imodel_damaged(reader->imodel, reader->diags,
                                  "the class %s:%s is its own base class, or contains itself", PCF_EC_NAME(cls));
    for (size_t i = 0; i < cls->bases.count; i++) {
        PCF_TRY(settle(reader, settled, cls->bases.at[i]->item.id, depth + 1));
        cls->reduced |= cls->bases.at[i]->reduced;
    }
    for (size_t i = 0; i < cls->properties.count; i++) {
        const pcf_ec_property *property = cls->properties.at[i];
        /* An array is one value, so a struct may hold an array of itself. */
        if (property->kind == PCF_EC_STRUCT)
            PCF_TRY(settle(reader, settled, property->struct_class->item.id, depth + 1));
        cls->reduced |= property->struct_class && property->struct_class->reduced;
    }
    cls->item.schema->reduced |= cls->reduced;
    return pcf_idmap_put(settled, id, true) ? PCF_OK : pcf_nomem(reader->diags);
}

pcf_status pcf_read_settle(pcf_schema_reader *reader)
{
    const pcf_ec_set *set = reader->catalog->set;
    pcf_idmap settled = {0};
    pcf_status status = PCF_OK;
    for (size_t s = 0; s < set->schemas.count; s++)
        for (size_t c = 0; c < set->schemas.at[s]->classes.count && status == PCF_OK; c++)
            status = settle(reader, &settled, set->schemas.at[s]->classes.at[c]->item.id, 0);
    pcf_idmap_free(&settled);
    return status;
}
