/* What the files that store schemas share. */
#ifndef PCF_IMODEL_SCHEMA_STORER_H
#define PCF_IMODEL_SCHEMA_STORER_H

#include "imodel/schema/meta.h"

typedef struct pcf_storer {
    pcf_meta meta;
    const pcf_ec_set *stored; /**< The file's schemas before the import. */
    pcf_idmap written;        /**< The address of each schema and item written so far, to its id. */
    int64_t schema_id;        /**< Of the schema being written. */
    pcf_buf text;
} pcf_storer;

/** The values that every item's row starts with. */
#define PCF_ITEM_VALUES(storer, x) \
    pcf_int((storer)->schema_id), pcf_text((x)->item.name), pcf_text((x)->item.label), pcf_text((x)->item.description)

static inline pcf_value pcf_store_number(pcf_ec_number number)
{
    return number.given ? pcf_real(number.value) : pcf_null();
}

/** What the file had under the item's name before the import, or NULL. */
const void *pcf_store_earlier(const pcf_storer *storer, const pcf_ec_item *item);
/** Write the item's row, over the earlier one if there is one, and return its id. */
int64_t pcf_store_item(pcf_storer *storer, pcf_meta_table table, const pcf_ec_item *item, const pcf_value *values,
                       size_t count);
/** The id of `item`, any schema item or NULL, which something at `place` uses. An error if the file lacks it. */
pcf_value pcf_store_link(pcf_storer *storer, const void *item, const pcf_place *place);
/** The contents of `storer->text`. */
pcf_value pcf_store_text(pcf_storer *storer);

/** Every item but the classes. */
void pcf_store_plain_items(pcf_storer *storer, const pcf_ec_schema *schema);

#endif
