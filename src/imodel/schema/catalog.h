/* The schemas that an iModel holds, read from its `ec_*` tables.
 *
 * What a newer program stored and we do not understand is left out: a class with its subclasses and the relationships
 * that end at it; a property; an enumeration with the properties that use it. Whatever is then incomplete, or mapped in
 * a way that we do not know, is marked `reduced`. */
#ifndef PCF_IMODEL_SCHEMA_CATALOG_H
#define PCF_IMODEL_SCHEMA_CATALOG_H

#include "base/map.h"
#include "imodel/imodel.h"

typedef struct pcf_catalog {
    pcf_ec_set *set;
    bool has_units; /**< The profile is from ECXML 3.2 on. */
    pcf_objectmap classes, properties;
    pcf_idmap unsupported; /**< The classes that are, or whose bases are, mapped in a way that we do not know. */
    pcf_objectmap tables, class_maps; /**< Those that pcf_class_map_get() has read so far. */
} pcf_catalog;

/** `catalog` is zeroed or was loaded before. The caller frees it, also after a failure. */
pcf_status pcf_catalog_load(pcf_catalog *catalog, pcf_imodel *imodel, pcf_diags *diags);
void pcf_catalog_free(pcf_catalog *catalog);

#endif
