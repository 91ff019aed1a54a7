/* How ECXML spells the values of the schema model, for reading, writing and messages. */
#ifndef PCF_EC_WORDS_H
#define PCF_EC_WORDS_H

#include "base/buf.h"
#include "ec/schema.h"

/** A row of a table that ends with a NULL word. The first word for a value is the one that we write. */
typedef struct pcf_ec_word {
    const char *word;
    int value;
} pcf_ec_word;

extern const pcf_ec_word pcf_ec_booleans[], pcf_ec_modifiers[], pcf_ec_strengths[], pcf_ec_directions[];
extern const pcf_ec_word pcf_ec_class_tags[], pcf_ec_property_tags[], pcf_ec_end_tags[];
/** For people: "kind of quantity", "struct class", "source". */
extern const pcf_ec_word pcf_ec_item_nouns[], pcf_ec_class_nouns[], pcf_ec_end_nouns[];
/** The bits of `applies_to`, groups first. */
extern const pcf_ec_word pcf_ec_containers[];

/** The row that has `word`, without case, or NULL. */
const pcf_ec_word *pcf_ec_word_find(const pcf_ec_word *table, const char *word);
const char *pcf_ec_word_for(const pcf_ec_word *table, int value);

/** Append `applies_to` as ECXML lists it. */
void pcf_ec_print_containers(pcf_buf *out, uint32_t applies_to);
/** Append the type for people: `double`, `Plant:Status[]`, `navigation BisCore:ModelContainsElements Backward`. */
void pcf_ec_print_type(pcf_buf *out, const pcf_ec_property *property);

/** Such as `(0..*)`. It is a struct so that a call can stand among printf arguments. */
typedef struct pcf_ec_multiplicity {
    char text[32];
} pcf_ec_multiplicity;

pcf_ec_multiplicity pcf_ec_multiplicity_of(const pcf_ec_constraint *constraint);

#define PCF_EC_VERSION_FORMAT "%02u.%02u.%02u"
#define PCF_EC_VERSION(version) (version).read, (version).write, (version).minor

/** Read `RR.ww.mm`, or `RR.mm` with a write version of 0. */
bool pcf_ec_version_parse(pcf_ec_version *out, const char *text);
/** Below, at or above 0 as `a` is older than, the same as or newer than `b`. */
int pcf_ec_version_compare(pcf_ec_version a, pcf_ec_version b);

/** Whether the schema was written in an ECXML later than the 3.2 that we know. */
bool pcf_ec_is_newer(const pcf_ec_schema *schema);

#endif
