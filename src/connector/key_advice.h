/* Reporting a key or a value that does not fit the key tables, with advice on what was meant. */
#ifndef PCF_CONNECTOR_KEY_ADVICE_H
#define PCF_CONNECTOR_KEY_ADVICE_H

#include "connector/passes.h"

/** A value being checked, and those around it. */
typedef struct pcf_key_scope {
    struct pcf_key_scope *outer;
    pcf_yaml *value;
    const pcf_form *form;
    unsigned kinds;
} pcf_key_scope;

/** The key of that name, whichever kinds of node it is for; or NULL. */
const pcf_key *pcf_form_key(const pcf_form *form, const char *name);

/** What to call a value in a message: its key, or that of the list that it is in. */
const char *pcf_scope_title(pcf_compiler *c, const pcf_key_scope *s);
/** Where that title stands. */
const pcf_yaml *pcf_scope_place(const pcf_key_scope *s);
/** Join names as "a, b or c". */
const char *pcf_compile_enumerate(pcf_compiler *c, const char *const *names, size_t count);

/** The key that `entry` was probably meant to be is then not reported as missing. */
void pcf_report_unknown_key(pcf_compiler *c, const pcf_key_scope *s, const pcf_yaml *entry);
/** Report that the value has the wrong form, and mark it bad. */
void pcf_report_form(pcf_compiler *c, const pcf_key_scope *s);

#endif
