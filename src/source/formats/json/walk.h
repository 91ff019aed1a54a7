/* Finding things in a JSON text. Each walk starts at a value and checks all of it; faults go to the lexer. */
#ifndef PCF_SOURCE_FORMATS_JSON_WALK_H
#define PCF_SOURCE_FORMATS_JSON_WALK_H

#include "base/read/json.h"

/** Must read or skip the value that comes next. */
typedef void (*pcf_json_visit)(void *arg, pcf_json_lexer *lexer);

/** Call `visit` at the value that the JSON pointer (RFC 6901) names; false if there is none. */
bool pcf_json_walk_to(pcf_json_lexer *lexer, const char *pointer, pcf_json_visit visit, void *arg);

typedef struct pcf_json_spot {
    const char *pointer;
    const char *name; /**< Of a member of the outermost object; else NULL. */
    bool is_table;    /**< It is an array that is empty or starts with an object. */
    bool is_grid;     /**< It is an array that starts with an array. */
    bool is_keyed;    /**< It is an object, just passed, whose members look like rows under their ids. */
    uint64_t offset;
} pcf_json_spot;

/** Told of a spot. At a table it may read the array and return true; otherwise it must leave the lexer alone. */
typedef bool (*pcf_json_notice)(void *arg, const pcf_json_spot *spot, pcf_json_lexer *lexer);

/** Tell `notice` of each member of the outermost object, and of each array that lies within nothing but objects.
 *  An object there that is keyed is told of after all that it holds. */
void pcf_json_survey(pcf_json_lexer *lexer, pcf_json_notice notice, void *arg);

/** The first byte of the first item of the array that comes next, which is left to be read. */
int pcf_json_peek_item(pcf_json_lexer *lexer);

/** Append a member's name to a JSON pointer. */
void pcf_json_add_step(pcf_buf *pointer, pcf_value name);

#endif
