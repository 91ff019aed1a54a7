/* Where an entity's shapes are, and in which coordinate reference system. One that is made of others has theirs. */
#include "base/text.h"
#include "source/entity.h"
#include "source/sink.h"

bool pcf_sink_crs(pcf_sink *sink, const char *crs)
{
    if (!crs || !crs[0] || sink->table.crs)
        return true;
    sink->table.crs = pcf_arena_strdup(&sink->table.arena, crs);
    return sink->table.crs != NULL;
}

void pcf_entity_inherit_crs(pcf_table *table, const pcf_entity *input)
{
    const pcf_table *from = &input->table;
    const char *crs = from->crs ? from->crs : pcf_table_find(from, "geometry") ? PCF_CRS_UNSAID : NULL;
    table->has_measures_alone |= from->has_measures_alone;
    if (crs)
        table->crs = !table->crs || strcmp(table->crs, crs) == 0 ? crs : PCF_CRS_UNSAID;
}

const char *pcf_entity_crs(const pcf_entity *entity, const char *attribute)
{
    const pcf_attribute *found = attribute ? pcf_table_find_column(&entity->table, attribute) : NULL;
    const char *crs = found && found->crs ? found->crs : entity->table.crs;
    return crs && crs[0] ? crs : NULL;
}

const char *pcf_entity_shape_column(const pcf_entity *entity)
{
    return entity->table.shape_column;
}

bool pcf_entity_may_hold_shapes(const pcf_entity *entity, const char *attribute)
{
    const pcf_attribute *found = pcf_table_find(&entity->table, attribute);
    return found && (found->types >> PCF_TEXT != 0 || pcf_same_name(attribute, "geometry"));
}
