/* Attributes that a source does not list: `address.city`, the bare names of a feature's properties, and `parent.tag`.
 * They are made when one is first asked for, so a source whose nested values nobody names pays nothing for them. */
#ifndef PCF_SOURCE_NESTED_MEMBERS_H
#define PCF_SOURCE_NESTED_MEMBERS_H

#include "source/entity.h"

/** The attribute, listed or not, that `name` means once the entity's rows are read; NULL if no row has it. */
pcf_status pcf_entity_resolve(const pcf_attribute **out, pcf_entity *entity, const char *name, pcf_diags *diags);

/** The settings for a sink that takes the members of `holder`: the entity's `fillDown`, as far as it names those. False
 *  when out of memory. */
bool pcf_entity_member_rules(pcf_entity_settings *out, const pcf_entity *entity, const char *holder);

#endif
