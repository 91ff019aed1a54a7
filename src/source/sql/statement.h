/* A connector's SQL, prepared over the entities that it names and run within a budget. */
#ifndef PCF_SOURCE_SQL_STATEMENT_H
#define PCF_SOURCE_SQL_STATEMENT_H

#include "source/sql/coerce.h"
#include "source/sql/scratch.h"
#include "source/sql/tokens.h"

enum { PCF_STEPS_PER_CHECK = 2000 };

/** An entity with no rows. Nothing tells which attributes it has, so it has whichever the statement asks for. */
typedef struct pcf_blank_input {
    const char *name;
    pcf_names columns;
} pcf_blank_input;

/** An input of which the statement names members. It reads a copy of its own that has them, so that no other does. */
typedef struct pcf_wide_input {
    pcf_entity *entity;
    pcf_names members;
    struct pcf_stored_table *copy;
} pcf_wide_input;

/** In such a copy, the members lie between two columns whose names start so. A query's result leaves that run out. */
#define PCF_MEMBERS_MARK "pcf_members_"

struct pcf_statement {
    pcf_scratch *scratch;
    pcf_entity *entity; /**< Whose rows an expression reads, or which a query makes. */
    const pcf_place *place;
    pcf_arena arena;
    pcf_tokens tokens;
    pcf_entities inputs; /**< The stored entities that it names. */
    PCF_LIST(pcf_blank_input) blanks;
    PCF_LIST(pcf_wide_input) wide_inputs;
    sqlite3_stmt *prepared;
    bool is_query, recursive;
    bool is_condition;     /**< It is an expression that gives 0, 1 or null. */
    bool names_null;       /**< It spells out one of the loader's `nulls`, so its results keep them. */
    const pcf_cursor *row; /**< The current row of an expression. */
    uint64_t read_to;      /**< Where that row ends in the spool. */
    pcf_buf result;
    pcf_loss_sites sites;

    int64_t steps_left;
    double seconds_left;
    double checked_at; /**< The thread's processor time at the last check in this step, or 0. */
    bool cancelled, ambiguous;
};

/** `place` is borrowed. */
pcf_status pcf_statement_new(pcf_statement **out, pcf_entity *entity, const char *sql, const pcf_place *place,
                             pcf_diags *diags);
/** Accepts NULL. */
void pcf_statement_free(pcf_statement *statement);

/** Prepare the tokens between `before` and `after`, reading and storing the entities that they name. If SQLite refuses
 *  the text, the result is PCF_OK with `*refusal` set to its reason; otherwise that is NULL. */
pcf_status pcf_statement_prepare(const char **refusal, pcf_statement *statement, const char *before, const char *after,
                                 pcf_diags *diags);
/** Coerce the operands of a prepared statement, index what it looks up, and set its budget. It must be prepared anew.
 */
pcf_status pcf_statement_tune(pcf_statement *statement, pcf_diags *diags);
/** Report a refusal. */
pcf_status pcf_statement_refused(const pcf_statement *statement, const char *refusal, pcf_diags *diags);
/** The table, the column, or the column of a USING clause, that a refusal says is missing; or NULL. */
const char *pcf_refusal_table(const char *refusal);
const char *pcf_refusal_column(const char *refusal);
const char *pcf_refusal_join_column(size_t *size, const char *refusal);
/** Of `table.column` as SQLite gives it, the token that names the table; NULL if there is only a column. */
const pcf_token *pcf_refusal_qualifier(const pcf_tokens *tokens, const char *name);

/** The missing column without its table, folded; NULL unless the statement has it as one name. */
const char *pcf_statement_missed(const pcf_statement *statement, const char *refusal);
/** Whether `alias` is the table's name, or follows it somewhere. */
bool pcf_statement_calls(const pcf_statement *statement, const char *table, const char *alias);
/** NULL unless the statement names members of that input. */
pcf_wide_input *pcf_statement_wide_input(const pcf_statement *statement, const pcf_entity *input);

/** Warn of each member that the statement takes from an attribute with `->>` or the like, and that no row has. */
pcf_status pcf_statement_check_paths(pcf_statement *statement, pcf_diags *diags);
/** Make `json_each` give no row for a JSON null, which it would take for one item. False when out of memory. */
bool pcf_statement_skip_null_lists(pcf_statement *statement);

/** Add to the budget, in SQLite's steps. */
void pcf_statement_allow(pcf_statement *statement, int64_t steps);
/** Charge for PCF_STEPS_PER_CHECK steps; false if the statement must stop. */
bool pcf_statement_spend(pcf_statement *statement);
/** Report that the budget is spent. */
pcf_status pcf_statement_overran(const pcf_statement *statement, pcf_diags *diags);

/** Take a step, to a row if `*has_row`. An error that the data caused is no failure: it is appended to `problem`. */
pcf_status pcf_statement_step(bool *has_row, pcf_buf *problem, pcf_statement *statement, pcf_diags *diags);

/** The entity whose conventions hold where no column says otherwise. */
pcf_entity *pcf_statement_subject(const pcf_statement *statement);
/** The style of the column with this folded name, with the evidence taken in. `plain_only` is as in pcf_style. */
pcf_style pcf_statement_style(const pcf_statement *statement, const char *column, bool plain_only);

#endif
