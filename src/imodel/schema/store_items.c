/* Storing enumerations, kinds of quantity, property categories, units and formats. */
#include "imodel/schema/storer.h"

static void add_member(pcf_buf *out, const char *key, const char *text)
{
    if (!text)
        return;
    pcf_buf_printf(out, ",\"%s\":", key);
    pcf_buf_json_text(out, text, strlen(text));
}

static void store_enumeration(pcf_storer *storer, const pcf_ec_item *item)
{
    const pcf_ec_enumeration *enumeration = (const pcf_ec_enumeration *)item;
    pcf_buf *json = &storer->text;
    pcf_buf_clear(json);
    pcf_buf_putc(json, '[');
    for (size_t i = 0; i < enumeration->enumerators.count; i++) {
        const pcf_ec_enumerator *enumerator = &enumeration->enumerators.at[i];
        pcf_buf_puts(json, i ? ",{\"Name\":" : "{\"Name\":");
        pcf_buf_json_text(json, enumerator->name, strlen(enumerator->name));
        if (enumeration->type == PCF_EC_INT)
            pcf_buf_printf(json, ",\"IntValue\":%d", enumerator->integer);
        else
            add_member(json, "StringValue", enumerator->string);
        add_member(json, "DisplayLabel", enumerator->label);
        add_member(json, "Description", enumerator->description);
        pcf_buf_putc(json, '}');
    }
    pcf_buf_putc(json, ']');
    pcf_store_item(storer, PCF_META_ENUMERATION, item,
                   PCF_VALUES(PCF_ITEM_VALUES(storer, enumeration), pcf_int(enumeration->type),
                              pcf_bool(enumeration->strict), pcf_store_text(storer)));
}

static void store_kind_of_quantity(pcf_storer *storer, const pcf_ec_item *item)
{
    const pcf_ec_kind_of_quantity *kind = (const pcf_ec_kind_of_quantity *)item;
    pcf_buf *json = &storer->text;
    pcf_buf_clear(json);
    for (size_t i = 0; i < kind->presentation_formats.count; i++) {
        pcf_buf_putc(json, i ? ',' : '[');
        pcf_buf_json_text(json, kind->presentation_formats.at[i], strlen(kind->presentation_formats.at[i]));
    }
    pcf_buf_putc(json, ']');
    pcf_store_item(storer, PCF_META_KIND_OF_QUANTITY, item,
                   PCF_VALUES(PCF_ITEM_VALUES(storer, kind), pcf_text(kind->persistence_unit),
                              pcf_real(kind->relative_error),
                              kind->presentation_formats.count ? pcf_store_text(storer) : pcf_null()));
}

static void store_category(pcf_storer *storer, const pcf_ec_item *item)
{
    const pcf_ec_property_category *category = (const pcf_ec_property_category *)item;
    pcf_store_item(storer, PCF_META_CATEGORY, item,
                   PCF_VALUES(PCF_ITEM_VALUES(storer, category), pcf_int(category->priority)));
}

static void store_unit_system(pcf_storer *storer, const pcf_ec_item *item)
{
    const pcf_ec_unit_system *system = (const pcf_ec_unit_system *)item;
    pcf_store_item(storer, PCF_META_UNIT_SYSTEM, item, PCF_VALUES(PCF_ITEM_VALUES(storer, system)));
}

static void store_phenomenon(pcf_storer *storer, const pcf_ec_item *item)
{
    const pcf_ec_phenomenon *phenomenon = (const pcf_ec_phenomenon *)item;
    pcf_store_item(storer, PCF_META_PHENOMENON, item,
                   PCF_VALUES(PCF_ITEM_VALUES(storer, phenomenon), pcf_text(phenomenon->definition)));
}

static void store_unit(pcf_storer *storer, const pcf_ec_unit *unit)
{
    const pcf_place *place = &unit->item.place;
    pcf_store_item(storer, PCF_META_UNIT, &unit->item,
                   PCF_VALUES(PCF_ITEM_VALUES(storer, unit), pcf_store_link(storer, unit->phenomenon, place),
                              pcf_store_link(storer, unit->system, place), pcf_text(unit->definition),
                              pcf_store_number(unit->numerator), pcf_store_number(unit->denominator),
                              pcf_store_number(unit->offset), pcf_bool(unit->constant),
                              pcf_store_link(storer, unit->inverts, place)));
}

static void store_direct_unit(pcf_storer *storer, const pcf_ec_item *item)
{
    if (!((const pcf_ec_unit *)item)->inverts)
        store_unit(storer, (const pcf_ec_unit *)item);
}

static void store_inverted_unit(pcf_storer *storer, const pcf_ec_item *item)
{
    if (((const pcf_ec_unit *)item)->inverts)
        store_unit(storer, (const pcf_ec_unit *)item);
}

static void store_format(pcf_storer *storer, const pcf_ec_item *item)
{
    const pcf_ec_format *format = (const pcf_ec_format *)item;
    int64_t id = pcf_store_item(
        storer, PCF_META_FORMAT, item,
        PCF_VALUES(PCF_ITEM_VALUES(storer, format), pcf_text(format->numeric_spec), pcf_text(format->composite_spec)));
    if (pcf_store_earlier(storer, item))
        PCF_META_EXEC(&storer->meta, "DELETE FROM ec_FormatCompositeUnit WHERE FormatId = %lld", id);
    for (size_t i = 0; i < format->units.count; i++)
        pcf_meta_put(&storer->meta, PCF_META_FORMAT_UNIT, 0,
                     PCF_VALUES(pcf_int(id), pcf_text(format->units.at[i].label),
                                pcf_store_link(storer, format->units.at[i].unit, &item->place), pcf_int((int64_t)i)));
}

void pcf_store_plain_items(pcf_storer *storer, const pcf_ec_schema *schema)
{
    /* Each after those that it may point at. */
    static const struct {
        pcf_ec_item_kind kind;
        void (*store)(pcf_storer *storer, const pcf_ec_item *item);
    } steps[] = {
        {PCF_EC_ITEM_ENUMERATION, store_enumeration},    {PCF_EC_ITEM_KIND_OF_QUANTITY, store_kind_of_quantity},
        {PCF_EC_ITEM_PROPERTY_CATEGORY, store_category}, {PCF_EC_ITEM_UNIT_SYSTEM, store_unit_system},
        {PCF_EC_ITEM_PHENOMENON, store_phenomenon},      {PCF_EC_ITEM_UNIT, store_direct_unit},
        {PCF_EC_ITEM_UNIT, store_inverted_unit},         {PCF_EC_ITEM_FORMAT, store_format},
    };
    for (size_t step = 0; step < PCF_COUNT(steps); step++)
        for (size_t i = 0; i < schema->items.count; i++)
            if (schema->items.at[i]->kind == steps[step].kind)
                steps[step].store(storer, schema->items.at[i]);
}
