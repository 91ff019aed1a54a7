/* The features of an ArcGIS layer, page by page. */
#ifndef PCF_SOURCE_FORMATS_API_FEATURES_H
#define PCF_SOURCE_FORMATS_API_FEATURES_H

#include "source/formats/api/envelope.h"

/** Zero-initialise with `id_field` set, or NULL to drop no feature. */
typedef struct pcf_features {
    const char *id_field;
    pcf_namemap dates; /**< The names of those fields. */
    pcf_idmap seen;    /**< Hashes of features, to the pages that gave them. */
    int64_t pages;
    int64_t last_id; /**< The largest so far. */
    pcf_buf text;    /**< A JSON array of the last page's features. */
} pcf_features;

/** Tell `sink` the types of the `fields` that a page or a layer lists, and note which are dates. */
pcf_status pcf_features_declare(pcf_features *features, const pcf_envelope *envelope, pcf_sink *sink, pcf_diags *diags);
/** Set `text`: without those that an earlier page gave, and with those dates in ISO 8601 rather than Unix time. */
pcf_status pcf_features_take(pcf_features *features, const pcf_json_document *page, const char *items,
                             pcf_diags *diags);
void pcf_features_free(pcf_features *features);

#endif
