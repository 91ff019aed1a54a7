/* Walking the JSON of a feature. Members come in any order, so an object is first searched for those that matter. */
#ifndef PCF_GEO_FORMS_OBJECT_H
#define PCF_GEO_FORMS_OBJECT_H

#include "base/read/json.h"
#include "geo/forms/reading.h"

typedef struct pcf_feature_json {
    pcf_feature_reading *reading;
    const char *text;
    pcf_json_lexer lexer;
} pcf_feature_json;

/** Read an object. Set each of `out` to where the value of that one of `names`, which ends with NULL, starts; or to
 *  NULL if it is absent or null. */
void pcf_object_find(const char **out, pcf_feature_json *json, const char *const *names);

/** Go to a value that was found, and return `json`. */
static inline pcf_feature_json *pcf_object_at(pcf_feature_json *json, const char *value)
{
    if (json->lexer.status == PCF_OK)
        json->lexer.at = value;
    return json;
}

/** As pcf_reading_require(), at the current place. */
bool pcf_object_require(pcf_feature_json *json, bool condition, const char *fault);
/** Move to item `index` of the array that comes next, or is being read; false at its end, or after a fault. */
bool pcf_object_next_item(pcf_feature_json *json, size_t index);
/** Read a number, which may be quoted. Null and "NaN" give NAN. */
double pcf_object_number(pcf_feature_json *json);
/** Read `[x, y, ...]`, and add it unless it is `[]`. Returns whether it was added. */
bool pcf_object_add_position(pcf_feature_json *json, bool third_is_z);

/** Read an object as Esri's geometry; false if it has none of those members. */
bool pcf_read_esri(pcf_feature_json *json);

#endif
