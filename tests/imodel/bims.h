/* Making and examining small iModels in the test's folder. */
#ifndef PCF_TESTS_IMODEL_BIMS_H
#define PCF_TESTS_IMODEL_BIMS_H

#include "imodel/classmap.h"
#include "support/support.h"

/** The file that these work on. */
#define BIM "test.bim"

/* Pieces of ECXML. */
#define EC_PROPERTY(name, type) "<ECProperty propertyName='" name "' typeName='" type "'/>"
#define EC_ENTITY(name, base, body) \
    "<ECEntityClass typeName='" name "'><BaseClass>" base "</BaseClass>" body "</ECEntityClass>"
#define EC_ELEMENT(name, body) EC_ENTITY(name, "bis:PhysicalElement", body)
#define EC_MIXIN(name, body)                                                                                  \
    "<ECEntityClass typeName='" name "' modifier='Abstract'><ECCustomAttributes>"                             \
    "<IsMixin xmlns='CoreCustomAttributes.01.00.00'><AppliesToEntityClass>bis:Element</AppliesToEntityClass>" \
    "</IsMixin></ECCustomAttributes>" body "</ECEntityClass>"
/** A relationship whose target holds the id of its source. */
#define EC_ONE_TO_MANY(name, modifier, source, target)                                                        \
    "<ECRelationshipClass typeName='" name "' modifier='" modifier "' strength='referencing'>"                \
    "<Source multiplicity='(0..1)' roleLabel='has' polymorphic='true'><Class class='" source "'/></Source>"   \
    "<Target multiplicity='(0..*)' roleLabel='is of' polymorphic='true'><Class class='" target "'/></Target>" \
    "</ECRelationshipClass>"
#define EC_NAVIGATION(name, relationship) \
    "<ECNavigationProperty propertyName='" name "' relationshipName='" relationship "' direction='Backward'/>"

/** A schema whose alias is its name, and which references BisCore, CoreCustomAttributes and ECDbMap. */
const char *bim_schema(const char *name, const char *version, const char *body);
/** `count` int properties, named `prefix` and a number from 1. */
const char *bim_properties(const char *prefix, int count);

void bim_create(void);
pcf_imodel *bim_open(pcf_open_mode mode);
/** Open it and close it again. */
pcf_status bim_try_open(pcf_open_mode mode);
/** Import the ECXML, creating the iModel if need be. */
pcf_status bim_import(const char *xml);
/** The lines that the last import printed. */
const char *bim_changes(void);

/** Where the leaf is kept: "table.column", in parentheses if that is virtual; "" if there is no such leaf. */
const char *bim_column(const char *cls, const char *access);
/** Commit an element of the class, in the repository model, with one integer leaf set. Returns its id. */
int64_t bim_insert(const char *cls, const char *access, int64_t value);
/** The leaf of an instance, read through all the tables of its class as a query would; "no row" if one lacks it. */
const char *bim_value(const char *cls, int64_t id, const char *access);

typedef struct bim_bytes {
    const char *bytes;
    size_t size;
} bim_bytes;

bim_bytes bim_snapshot(void);
bool bim_is(bim_bytes snapshot);
/** The names in the folder but for ECXML files, sorted and joined by spaces. */
const char *bim_folder(void);

#endif
