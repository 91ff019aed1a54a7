/* The JSON around the rows of a reply, as a flat list of its members. */
#ifndef PCF_SOURCE_FORMATS_API_ENVELOPE_H
#define PCF_SOURCE_FORMATS_API_ENVELOPE_H

#include "base/map.h"
#include "source/formats/json/document.h"

typedef struct pcf_member {
    const char *pointer;
    pcf_type type; /**< Numbers are text as they were written, and arrays and objects are PCF_JSON. */
    bool is_array;
    const char *text; /**< "" for null, an array or an object. */
    int64_t count;    /**< Of an array's items or an object's members. */
} pcf_member;

/** Zero-initialise. It leaves out what lies deep, or within arrays other than `links`, `fields` and lists of errors. */
typedef struct pcf_envelope {
    pcf_arena arena;
    PCF_LIST(const pcf_member *) members; /**< The first is the whole document. */
    pcf_namemap by_pointer;
    pcf_names arrays; /**< The pointers of those that may hold rows. Errors do not, nor do `links` beside `items`. */
} pcf_envelope;

/** Replace the contents of `envelope`. `opened`, which may be NULL, is the pointer of one more array to go into. */
pcf_status pcf_envelope_read(pcf_envelope *envelope, const pcf_json_document *document, const char *opened,
                             pcf_diags *diags);
void pcf_envelope_free(pcf_envelope *envelope);

/** NULL if there is none, or `pointer` is NULL. */
const pcf_member *pcf_envelope_find(const pcf_envelope *envelope, const char *pointer);
/** The same for the pointer that `format` makes. */
const pcf_member *pcf_envelope_findf(const pcf_envelope *envelope, const char *format, ...) PCF_PRINTF(2, 3);
/** The first of a NULL-ended list of pointers, each below `holder`, that has some text; or NULL. */
const pcf_member *pcf_envelope_first(const pcf_envelope *envelope, const char *holder, const char *const *pointers);
/** Whether that pointer is among `arrays`. */
bool pcf_envelope_has_array(const pcf_envelope *envelope, const char *pointer);
/** The rows of all `arrays` that are no metadata. */
int64_t pcf_envelope_row_count(const pcf_envelope *envelope);

/** Whether it is there, and is not null, false, 0 or empty. */
bool pcf_member_is_set(const pcf_member *member);
/** Whether it is there, and is a whole number that is not negative. */
bool pcf_member_count(int64_t *out, const pcf_member *member);

/** Whether the pointer is the whole document or a name such as `/items`, which says nothing of what the rows are. */
bool pcf_envelope_is_generic(const char *pointer);
/** Whether it has a step such as `fields` or `facets`, which beside rows describe the reply. */
bool pcf_envelope_is_metadata(const char *pointer);

#endif
