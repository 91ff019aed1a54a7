/* Finding the column that holds a property's value. */
#include "inspect/leaves.h"

pcf_status pcf_stored_leaf(const pcf_property_column **out, pcf_inspection *in, const pcf_ec_class *cls,
                           const char *property, const char *member)
{
    *out = NULL;
    if (!cls || !property)
        return PCF_OK;
    const pcf_class_map *map = NULL;
    PCF_TRY(pcf_class_map_get(&map, in->imodel, cls, in->diags));
    const char *access = member ? pcf_arena_printf(in->arena, "%s.%s", property, member) : property;
    if (!access)
        return pcf_nomem(in->diags);
    const pcf_property_column *leaf = pcf_class_map_column(map, access);
    if (leaf && !leaf->is_virtual && leaf->table->type != PCF_TABLE_VIRTUAL)
        *out = leaf;
    return PCF_OK;
}
