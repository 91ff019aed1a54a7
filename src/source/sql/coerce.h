/* Which operands are read as numbers, truths or dates.
 *
 * A cell keeps its text, so that `007` stays `007`, and SQLite holds any text to be greater than any number. So where
 * its use shows what an operand must be, it is wrapped in one of the functions of functions.c: `power > 100` is run as
 * `pcf_number(power, 'power') > 100`. The second argument names the column whose style settles an ambiguous value. */
#ifndef PCF_SOURCE_SQL_COERCE_H
#define PCF_SOURCE_SQL_COERCE_H

#include "source/entity.h"
#include "source/sql/tokens.h"

typedef enum pcf_operand_kind {
    PCF_OPERAND_FIXED,     /**< Never wrapped: NULL, a row of values, `*`. */
    PCF_OPERAND_CONDITION, /**< Gives 0, 1 or null. */
    PCF_OPERAND_NUMERIC,   /**< Gives a number or null. */
    PCF_OPERAND_NUMBER,    /**< A literal, as are the next two. */
    PCF_OPERAND_TRUTH,
    PCF_OPERAND_STRING,
    PCF_OPERAND_COLUMN,
    PCF_OPERAND_ANY
} pcf_operand_kind;

typedef struct pcf_loss_site pcf_loss_site;
typedef PCF_LIST(pcf_loss_site *) pcf_loss_sites;

typedef struct pcf_operand {
    pcf_operand_kind kind;
    pcf_token *first, *last;
    const char *text;      /**< A string's contents, or the name of the first column in it; or NULL. */
    const char *collation; /**< Or NULL. */
    bool is_text;          /**< It is made of text, and is never a real. */
    pcf_loss_site *site;   /**< If it is a CAST or date function that losses.h watches. */
} pcf_operand;

/** Whether its type shows only when it is run. */
static inline bool pcf_operand_is_open(const pcf_operand *operand)
{
    return operand->kind >= PCF_OPERAND_COLUMN;
}

/** Whether it is a modifier such as 'unixepoch'. */
bool pcf_operand_is_unit_of_time(const pcf_operand *operand);
/** Whether the name of the type that starts at `type` has `part` in it, which is how SQLite tells types apart. */
bool pcf_type_mentions(const pcf_token *type, const char *part);

typedef PCF_LIST(pcf_operand) pcf_operands;

/** What rows are looked up by, and is therefore worth an index. */
typedef struct pcf_lookup {
    const char *sql;    /**< Without the names of tables. */
    const char *column; /**< One that it reads. */
    bool by_equality;
} pcf_lookup;

typedef PCF_LIST(pcf_lookup) pcf_lookups;

/** Zero-initialise with the first four members set. */
typedef struct pcf_coercer {
    pcf_arena *arena;
    pcf_entities inputs;
    const pcf_table *row; /**< The table of an expression's current row; NULL for a query. */
    bool untyped;         /**< The source has nothing but text. */
    bool in_select;       /**< Columns here belong to stored tables: they have an affinity, and perhaps an index. */
    pcf_lookups lookups;
    pcf_loss_sites sites;
    bool failed; /**< Out of memory. */
} pcf_coercer;

/** Make the tokens `function(tokens tail)`. */
void pcf_coerce_enclose(pcf_coercer *coercer, pcf_token *first, pcf_token *last, const char *function, pcf_buf *tail);

/** An operand that is made text, in which a whole number must have all its digits. */
void pcf_coerce_text(pcf_coercer *coercer, const pcf_operand *operand);
void pcf_coerce_number(pcf_coercer *coercer, const pcf_operand *operand);
void pcf_coerce_truth(pcf_coercer *coercer, const pcf_operand *operand);
/** A term of ORDER BY. */
void pcf_coerce_sorted(pcf_coercer *coercer, const pcf_operand *operand);
/** The operand of `cast` to `type`. Fills in what that shows of `cast`. */
void pcf_coerce_cast(pcf_coercer *coercer, pcf_operand *cast, const pcf_operand *operand, const pcf_token *type);
/** `operand` is compared with `other`, or falls back on it. With null, or with its own column, it is a test of the
 * cell. */
void pcf_coerce_tested(const pcf_operand *operand, const pcf_operand *other);
/** `left` is tested for equality with each of `others`; with none, against the rows of a sub-select. */
void pcf_coerce_equal(pcf_coercer *coercer, const pcf_operand *left, const pcf_operand *others, size_t count);
/** The two sides of `=`, after pcf_coerce_equal(). */
void pcf_coerce_join(pcf_coercer *coercer, const pcf_operand *left, const pcf_operand *right);
/** `left` is ordered against each of `others`. */
void pcf_coerce_ordered(pcf_coercer *coercer, const pcf_operand *left, const pcf_operand *others, size_t count);
/** The arguments of `call`, whose first token is the function's name. Fills in what that shows of `call`. */
void pcf_coerce_call(pcf_coercer *coercer, pcf_operand *call, pcf_operands arguments);

/** Apply all of the above to an expression or a SELECT that SQLite has accepted. Returns the kind of the
 *  expression. */
pcf_operand_kind pcf_coerce_tokens(pcf_coercer *coercer, const pcf_tokens *tokens);

#endif
