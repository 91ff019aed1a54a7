/* What the files of rules share. */
#ifndef PCF_EC_RULES_CHECKER_H
#define PCF_EC_RULES_CHECKER_H

#include "ec/rules/rules.h"
#include "ec/words.h"

typedef struct pcf_ec_checker {
    const pcf_ec_schema *schema;
    pcf_severity refusal; /**< Of what the engine refuses. */
    pcf_severity breach;  /**< Of a BIS rule that the engine lets pass. */
    pcf_diags *diags;
} pcf_ec_checker;

/** pcf_ec_refuse(checker, code, place, format, ...), and the same for a breach. */
#define pcf_ec_refuse(c, ...) pcf_diag_add((c)->diags, (c)->refusal, __VA_ARGS__)
#define pcf_ec_breach(c, ...) pcf_diag_add((c)->diags, (c)->breach, __VA_ARGS__)

/** Whether the schema is BisCore or one of the system schemas below it, which lay down the roots that others extend. */
bool pcf_ec_is_core(const pcf_ec_schema *schema);
/** Whether every instance of `cls` has this property undeclared, as it has ECInstanceId. */
bool pcf_ec_is_system_property(const pcf_ec_class *cls, const char *name);
/** Whether `text` is among the strings of that array member of a custom attribute. */
bool pcf_ec_lists(const pcf_ec_xml *attribute, const char *member, const char *text);

/** `container` is the bit of `applies_to` for what carries them. */
void pcf_ec_check_custom_attributes(const pcf_ec_checker *c, const pcf_ec_attributes *attributes, uint32_t container);
void pcf_ec_check_inheritance(const pcf_ec_checker *c, const pcf_ec_class *cls);
void pcf_ec_check_properties(const pcf_ec_checker *c, const pcf_ec_class *cls);
void pcf_ec_check_mapping(const pcf_ec_checker *c, const pcf_ec_class *cls);
void pcf_ec_check_relationship(const pcf_ec_checker *c, const pcf_ec_class *relationship);
void pcf_ec_check_navigation(const pcf_ec_checker *c, const pcf_ec_property *property);

/** Whether the relationship is stored in a link table: no navigation property stands for its root. */
bool pcf_ec_is_link_table(const pcf_ec_class *relationship);
/** The navigation property that `cls` itself declares for `relationship`, or NULL. */
const pcf_ec_property *pcf_ec_navigation_of(const pcf_ec_class *cls, const pcf_ec_class *relationship);

#endif
