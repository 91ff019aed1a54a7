/* What the parts of the ECXML reader share.
 *
 * The reader goes on after a mistake, so that one run reports them all, and after a failed allocation: either is kept
 * in `status`, and a function that met one leaves its result NULL or at its default. */
#ifndef PCF_EC_READ_READER_H
#define PCF_EC_READ_READER_H

#include "ec/dom.h"
#include "ec/words.h"

typedef struct pcf_ec_loader pcf_ec_loader;

typedef struct pcf_ec_reader {
    pcf_ec_loader *loader;
    pcf_ec_schema *schema;
    pcf_arena *arena;    /**< The set's. */
    pcf_arena *scratch;  /**< Lasts until this schema is read. */
    pcf_namemap aliases; /**< As this file declares them, to schemas. */
    pcf_diags *diags;
    bool builtin; /**< Warnings are left out, as the user cannot edit this schema. */
    pcf_status status;
    size_t errors;
} pcf_ec_reader;

/* load.c */

/** Load the schema that `node` refers to, and make it a reference. NULL wants any version. */
pcf_ec_schema *pcf_ec_require(pcf_ec_reader *r, const pcf_ec_node *node, const char *name,
                              const pcf_ec_version *wanted);

/* schema.c */

typedef struct pcf_ec_header {
    const char *name, *alias;
    pcf_ec_version version;
    uint32_t xml_major, xml_minor;
} pcf_ec_header;

/** Read what names the schema; false if that failed. The reader needs no schema yet. */
bool pcf_ec_read_header(pcf_ec_header *out, pcf_ec_reader *r, const pcf_ec_node *root);
/** Read the rest into the reader's schema. */
void pcf_ec_read_schema(pcf_ec_reader *r, pcf_ec_node *root);

/* Each of these fills `node->item`, which exists already and has its name, label and description. */

void pcf_ec_read_class(pcf_ec_reader *r, const pcf_ec_node *node);
void pcf_ec_read_enumeration(pcf_ec_reader *r, const pcf_ec_node *node);
void pcf_ec_read_phenomenon(pcf_ec_reader *r, const pcf_ec_node *node);
void pcf_ec_read_unit(pcf_ec_reader *r, const pcf_ec_node *node);
void pcf_ec_read_inverted_unit(pcf_ec_reader *r, const pcf_ec_node *node);
void pcf_ec_read_format(pcf_ec_reader *r, const pcf_ec_node *node);
void pcf_ec_read_kind_of_quantity(pcf_ec_reader *r, const pcf_ec_node *node);

/** Add the property that `node` declares to `cls`. `names` maps those that it has so far. */
void pcf_ec_read_property(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_class *cls, pcf_namemap *names);
/** Append the attributes inside an <ECCustomAttributes>. */
void pcf_ec_read_custom_attributes(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_attributes *attributes);

/* reader.c. A `field` is the name of an XML attribute; where it only gives a place, NULL means the element. */

void pcf_ec_read_error(pcf_ec_reader *r, pcf_diag_code code, const pcf_ec_node *node, const char *field,
                       const char *format, ...) PCF_PRINTF(5, 6);
/** False if warnings are left out, when no hint may follow. */
bool pcf_ec_read_warning(pcf_ec_reader *r, pcf_diag_code code, const pcf_ec_node *node, const char *field,
                         const char *format, ...) PCF_PRINTF(5, 6);
/** Report a `what` called `value` that ECXML 3.2 does not have. In a newer ECXML that is a warning which ends with
 *  `outcome`, and the result is true; else it is an error, for which the caller may give a hint. */
bool pcf_ec_read_unknown(pcf_ec_reader *r, pcf_diag_code code, const pcf_ec_node *node, const char *field,
                         const char *what, const char *value, const char *outcome);
void pcf_ec_report_unknown_element(pcf_ec_reader *r, const pcf_ec_node *node);
/** Warn of the XML attributes that nobody asked for. */
void pcf_ec_warn_unused_attributes(pcf_ec_reader *r, const pcf_ec_node *node);

/** Pass on whether an allocation worked, noting a failure. */
static inline bool pcf_ec_allocated(pcf_ec_reader *r, bool worked)
{
    if (!worked)
        r->status = PCF_ERR_NOMEM;
    return worked;
}

/** A copy in the set; NULL for NULL. */
const char *pcf_ec_keep(pcf_ec_reader *r, const char *text);
/** The same for text in a buffer, which is freed and can be used again. */
const char *pcf_ec_keep_built(pcf_ec_reader *r, pcf_buf *text);
/** `size` bytes of `text` without outer white space, in scratch memory. Never NULL. */
const char *pcf_ec_trimmed(pcf_ec_reader *r, const char *text, size_t size);

bool pcf_ec_is_tag(const pcf_ec_node *node, const char *tag);
/** Whether the schema is in an ECXML before 3.2. */
bool pcf_ec_is_legacy(const pcf_ec_reader *r);

/** The value, or NULL after an error if it is absent or empty. */
const char *pcf_ec_get_required(pcf_ec_reader *r, const pcf_ec_node *node, const char *field);
/** The same for a value that must be a valid name. */
const char *pcf_ec_get_name(pcf_ec_reader *r, const pcf_ec_node *node, const char *field);
/** A copy in the set; NULL if absent or empty. */
const char *pcf_ec_get_text(pcf_ec_reader *r, const pcf_ec_node *node, const char *field);
pcf_ec_number pcf_ec_get_real(pcf_ec_reader *r, const pcf_ec_node *node, const char *field);
/** A whole number from `least` to INT32_MAX. */
pcf_ec_number pcf_ec_get_int(pcf_ec_reader *r, const pcf_ec_node *node, const char *field, int32_t least);
/** Released schemas write a negative priority as the unsigned number with the same bits. */
pcf_ec_number pcf_ec_get_priority(pcf_ec_reader *r, const pcf_ec_node *node);
/** The value of the word, or `fallback` if it is absent or unknown. */
int pcf_ec_get_word(pcf_ec_reader *r, const pcf_ec_node *node, const char *field, const pcf_ec_word *words,
                    int fallback);

/** The item that `alias:Name` or `Name` means in this file, of any kind; or NULL. */
pcf_ec_item *pcf_ec_lookup(pcf_ec_reader *r, const char *name);
/** The same for an item of one kind, with an error if there is none. A NULL `name` gives NULL silently. */
void *pcf_ec_resolve(pcf_ec_reader *r, const pcf_ec_node *node, const char *field, pcf_ec_item_kind kind,
                     const char *name);

#endif
