/* Loading enumerations, kinds of quantity, property categories, units and formats. */
#include "imodel/schema/reader.h"

enum { EXTRA = PCF_ITEM_COLUMN_COUNT };

static pcf_status read_enumeration(void *arg, sqlite3_stmt *row)
{
    int type = sqlite3_column_int(row, EXTRA);
    if ((type != PCF_EC_INT && type != PCF_EC_STRING) || !sqlite3_column_int(row, EXTRA + 2)) {
        pcf_read_skip_item(arg, row);
        return PCF_OK;
    }
    pcf_ec_enumeration *enumeration = pcf_read_item(arg, PCF_EC_ITEM_ENUMERATION, row);
    if (enumeration) {
        enumeration->type = (pcf_ec_primitive)type;
        enumeration->strict = sqlite3_column_int(row, EXTRA + 1);
    }
    return PCF_OK;
}

static pcf_status read_enumerator(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    pcf_ec_enumeration *enumeration = pcf_read_link(reader, PCF_EC_ITEM_ENUMERATION, row, 0);
    if (!enumeration)
        return PCF_OK;
    pcf_ec_enumerator enumerator = {
        .name = pcf_read_text(reader, row, 1),
        .label = pcf_read_text(reader, row, 2),
        .description = pcf_read_text(reader, row, 3),
        .integer = sqlite3_column_int(row, 4),
        .string = enumeration->type == PCF_EC_STRING ? pcf_read_text(reader, row, 5) : NULL,
    };
    pcf_read_kept(reader, PCF_PUSH(reader->arena, enumeration->enumerators, enumerator));
    return PCF_OK;
}

static pcf_status read_kind_of_quantity(void *arg, sqlite3_stmt *row)
{
    pcf_ec_kind_of_quantity *kind = pcf_read_item(arg, PCF_EC_ITEM_KIND_OF_QUANTITY, row);
    if (kind) {
        kind->persistence_unit = pcf_read_text(arg, row, EXTRA);
        kind->relative_error = sqlite3_column_double(row, EXTRA + 1);
    }
    return PCF_OK;
}

static pcf_status read_presentation_format(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    pcf_ec_kind_of_quantity *kind = pcf_read_link(reader, PCF_EC_ITEM_KIND_OF_QUANTITY, row, 0);
    if (kind)
        pcf_read_kept(reader, PCF_PUSH(reader->arena, kind->presentation_formats, pcf_read_text(reader, row, 1)));
    return PCF_OK;
}

static pcf_status read_category(void *arg, sqlite3_stmt *row)
{
    pcf_ec_property_category *category = pcf_read_item(arg, PCF_EC_ITEM_PROPERTY_CATEGORY, row);
    if (category)
        category->priority = (uint32_t)sqlite3_column_int64(row, EXTRA);
    return PCF_OK;
}

static pcf_status read_unit_system(void *arg, sqlite3_stmt *row)
{
    pcf_read_item(arg, PCF_EC_ITEM_UNIT_SYSTEM, row);
    return PCF_OK;
}

static pcf_status read_phenomenon(void *arg, sqlite3_stmt *row)
{
    pcf_ec_phenomenon *phenomenon = pcf_read_item(arg, PCF_EC_ITEM_PHENOMENON, row);
    if (phenomenon)
        phenomenon->definition = pcf_read_text(arg, row, EXTRA);
    return PCF_OK;
}

static pcf_status read_unit(void *arg, sqlite3_stmt *row)
{
    const pcf_ec_phenomenon *phenomenon = pcf_read_link(arg, PCF_EC_ITEM_PHENOMENON, row, EXTRA);
    if (!phenomenon) {
        pcf_read_skip_item(arg, row);
        return PCF_OK;
    }
    pcf_ec_unit *unit = pcf_read_item(arg, PCF_EC_ITEM_UNIT, row);
    if (unit) {
        unit->phenomenon = phenomenon;
        unit->system = pcf_read_link(arg, PCF_EC_ITEM_UNIT_SYSTEM, row, EXTRA + 1);
        unit->definition = pcf_read_text(arg, row, EXTRA + 2);
        unit->numerator = pcf_read_number(row, EXTRA + 3);
        unit->denominator = pcf_read_number(row, EXTRA + 4);
        unit->offset = pcf_read_number(row, EXTRA + 5);
        unit->constant = sqlite3_column_int(row, EXTRA + 6);
    }
    return PCF_OK;
}

static pcf_status read_inversion(void *arg, sqlite3_stmt *row)
{
    pcf_ec_unit *unit = pcf_read_link(arg, PCF_EC_ITEM_UNIT, row, 0);
    if (unit)
        unit->inverts = pcf_read_link(arg, PCF_EC_ITEM_UNIT, row, 1);
    return PCF_OK;
}

static pcf_status read_format(void *arg, sqlite3_stmt *row)
{
    pcf_ec_format *format = pcf_read_item(arg, PCF_EC_ITEM_FORMAT, row);
    if (format) {
        format->numeric_spec = pcf_read_text(arg, row, EXTRA);
        format->composite_spec = pcf_read_text(arg, row, EXTRA + 1);
    }
    return PCF_OK;
}

static pcf_status read_format_unit(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    pcf_ec_format *format = pcf_read_link(reader, PCF_EC_ITEM_FORMAT, row, 0);
    pcf_ec_format_unit part = {pcf_read_link(reader, PCF_EC_ITEM_UNIT, row, 1), pcf_read_text(reader, row, 2)};
    if (format && part.unit)
        pcf_read_kept(reader, PCF_PUSH(reader->arena, format->units, part));
    return PCF_OK;
}

/* Profiles from before ECXML 3.2 have no tables for units, and no names for enumerators. */
static const struct {
    bool needs_units;
    pcf_db_visit visit;
    const char *sql;
} steps[] = {
    {false, read_enumeration,
     "SELECT " PCF_ITEM_COLUMNS ", UnderlyingPrimitiveType, IsStrict, json_valid(EnumValues) FROM ec_Enumeration"},
    {false, read_enumerator,
     "SELECT e.Id, coalesce(value ->> 'Name', value ->> 'StringValue', e.Name || (value ->> 'IntValue'), ''),"
     " value ->> 'DisplayLabel', value ->> 'Description', value ->> 'IntValue', ifnull(value ->> 'StringValue', '')"
     " FROM ec_Enumeration e, json_each(iif(json_valid(EnumValues), EnumValues, '[]')) WHERE type = 'object'"},
    {false, read_kind_of_quantity,
     "SELECT " PCF_ITEM_COLUMNS ", ifnull(PersistenceUnit, ''), RelativeError FROM ec_KindOfQuantity"},
    {false, read_presentation_format,
     "SELECT k.Id, value FROM ec_KindOfQuantity k,"
     " json_each(iif(json_valid(PresentationUnits), PresentationUnits, '[]')) WHERE type = 'text'"},
    {false, read_category, "SELECT " PCF_ITEM_COLUMNS ", Priority FROM ec_PropertyCategory"},
    {true, read_unit_system, "SELECT " PCF_ITEM_COLUMNS " FROM ec_UnitSystem"},
    {true, read_phenomenon, "SELECT " PCF_ITEM_COLUMNS ", Definition FROM ec_Phenomenon"},
    {true, read_unit,
     "SELECT " PCF_ITEM_COLUMNS ", PhenomenonId, UnitSystemId, Definition, Numerator, Denominator, Offset, IsConstant"
     " FROM ec_Unit"},
    {true, read_inversion, "SELECT Id, InvertingUnitId FROM ec_Unit WHERE InvertingUnitId IS NOT NULL"},
    {true, read_format, "SELECT " PCF_ITEM_COLUMNS ", ifnull(NumericSpec, '{}'), CompositeSpec FROM ec_Format"},
    {true, read_format_unit, "SELECT FormatId, UnitId, Label FROM ec_FormatCompositeUnit ORDER BY FormatId, Ordinal"},
};

pcf_status pcf_read_plain_items(pcf_schema_reader *reader)
{
    for (size_t i = 0; i < PCF_COUNT(steps); i++)
        if (reader->catalog->has_units || !steps[i].needs_units)
            PCF_TRY(pcf_read_rows(reader, steps[i].visit, steps[i].sql));
    return PCF_OK;
}
