/* A small iModel with one of everything, for the tests of the commands that look inside one. */
#ifndef PCF_TESTS_INSPECT_FARM_H
#define PCF_TESTS_INSPECT_FARM_H

#include <cjson/cJSON.h>

#include "support/support.h"

#define FARM "farm.bim"

/** SQL for the id of the element with that code, and of the class with that name. */
#define ELEMENT(code) "(SELECT Id FROM bis_Element WHERE CodeValue = '" code "')"
#define CLASS(name) "(SELECT Id FROM ec_Class WHERE Name = '" name "')"

/** Sync FARM, with the message "first". */
void farm_sync(void);
/** Sync it again, with the message "second", after the cow Bess has gained weight. */
void farm_update(void);

/** The id, in hex, that a query on FARM gives. */
const char *farm_id(const char *query);

/** The member at a path like "root.children.0.name" of the JSON in `text`: a string as it is, all else as JSON. */
const char *json_at(const char *text, const char *path);

#endif
