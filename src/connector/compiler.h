/* What the passes of the compiler share.
 *
 * A pass reports each mistake and carries on. What a mistake leaves unknown is NULL, and later passes keep quiet about
 * NULL, so one mistake gives one diagnostic. Running out of memory is noted in `status` and handled the same way. */
#ifndef PCF_CONNECTOR_COMPILER_H
#define PCF_CONNECTOR_COMPILER_H

#include "base/map.h"
#include "base/text.h"
#include "connector/graph.h"
#include "connector/keys.h"
#include "connector/yaml/tree.h"
#include "ec/read/load.h"

/** The keys by which a node names another. */
typedef enum pcf_role {
    PCF_ROLE_SUBJECT,
    PCF_ROLE_MODEL,
    PCF_ROLE_PARENT,
    PCF_ROLE_CATEGORY,
    PCF_ROLE_SOURCE,
    PCF_ROLE_TARGET,
    PCF_ROLE_ELEMENT,
    PCF_ROLES
} pcf_role;

extern const char *const pcf_role_names[PCF_ROLES];

/** A node while it is being compiled. */
typedef struct pcf_node_draft {
    pcf_node node;
    const pcf_yaml *yaml; /**< NULL if the node is implied. */
    const pcf_yaml *dmo;
    struct pcf_node_draft *links[PCF_ROLES];
    const pcf_ec_class *container;  /**< Elements: the class of the model that holds them. */
    struct pcf_node_draft *sources; /**< Subjects: the model named `Sources`. */
    uint64_t key_sizes;             /**< Subjects: a bit for the length of each loader's default key. */
} pcf_node_draft;

typedef PCF_LIST(pcf_node_draft *) pcf_drafts;

typedef struct pcf_compiler {
    pcf_connector *connector;
    pcf_arena *arena; /**< The connector's. */
    pcf_diags *diags;
    pcf_status status; /**< A failure that is not the connector's fault. */
    pcf_document document;
    pcf_yaml *root;

    pcf_namemap reported; /**< An alias repeats its mistakes; they are reported once. */
    bool repeated;        /**< The last mistake was such a repeat. */

    pcf_drafts drafts; /**< In the file's order, until pcf_order_nodes(). */
    pcf_namemap drafts_by_key;
    pcf_node_draft *only_subject; /**< NULL if there are several. */
    bool has_bad_node;            /**< One of unknown kind, which may be what seems to be missing. */

    pcf_ec_search search;
    bool schemas_failed;     /**< Then no class is looked up. */
    bool has_missing_schema; /**< A listed one, which may be the one that a node names. */
    bool has_bad_class;      /**< An inline one that could not be made, likewise. */
    pcf_ec_schema *dynamic;
    pcf_namemap declarations; /**< By class name. */

    pcf_namemap key_sizes;  /**< By subject and entity: as in pcf_node_draft, for the loaders that name the entity. */
    pcf_namemap row_takers; /**< By model and entity: the first element node that maps it. */
} pcf_compiler;

pcf_place pcf_compile_place(const pcf_compiler *c, const pcf_yaml *value);
/** Report an error at a value. For the place of its key, pass `value->key`. */
void pcf_compile_error(pcf_compiler *c, pcf_diag_code code, const pcf_yaml *at, const char *format, ...)
    PCF_PRINTF(4, 5);
/** Say what to do about the mistake just reported. The first hint stands. */
void pcf_compile_hint(pcf_compiler *c, const char *format, ...) PCF_PRINTF(2, 3);
/** Hint at the near name, unless it is NULL. */
void pcf_compile_hint_name(pcf_compiler *c, const char *name);
/** Whether a search for a near name is still worth its time: only the first mistakes are shown. */
bool pcf_compile_wants_hints(const pcf_compiler *c);
/** Pass on whether an allocation worked, noting a failure. */
bool pcf_compile_allocated(pcf_compiler *c, bool worked);
/** Take the result of a check by another module, which has reported what it found. Returns whether it passed. */
bool pcf_compile_passed(pcf_compiler *c, pcf_status status);
/** Append what the passes found to `out`, in the order of the file. */
void pcf_compile_deliver(pcf_diags *out, pcf_compiler *c);
/** Text in the connector's arena; empty when out of memory. */
const char *pcf_compile_printf(pcf_compiler *c, const char *format, ...) PCF_PRINTF(2, 3);

#define PCF_APPEND(c, list, ...) pcf_compile_allocated(c, PCF_PUSH((c)->arena, list, __VA_ARGS__))

/** The position among `choices` of what `map` says for `key`, or `otherwise`. */
int pcf_choice_of(const pcf_yaml *map, const char *key, const char *const *choices, int otherwise);
/** Whether `value` is a mapping with at least one of the form's keys. */
bool pcf_form_fits_keys(const pcf_form *form, const pcf_yaml *value);
/** The texts of a value that is one text or a list of them. Accepts NULL. */
pcf_names pcf_read_names(pcf_compiler *c, const pcf_yaml *value);

#endif
