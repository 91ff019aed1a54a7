/* What the readers of an iModel share: opening it, finding and naming things in it, and the memory of a result.
 *
 * Their SQL may call class_name(id), which gives the like of "BisCore:Subject", and class_id(name), its reverse. */
#ifndef PCF_INSPECT_INSPECTION_H
#define PCF_INSPECT_INSPECTION_H

#include "imodel/classmap.h"
#include "imodel/db.h"
#include "imodel/geometry/space.h"
#include "pcf/inspect.h"

typedef struct pcf_inspection {
    pcf_imodel *imodel;
    pcf_arena *arena; /**< That of the result. */
    pcf_diags *diags;
    bool out_of_memory; /**< A copy failed, which fails the inspection when it ends. */
} pcf_inspection;

typedef pcf_status (*pcf_inspector)(void *result, pcf_inspection *in, const void *arg);

/** Open the iModel and have `inspect` fill a zeroed result of `size` bytes. NULL on failure, which `*status` names. */
void *pcf_inspect(pcf_status *status, size_t size, const char *path, pcf_inspector inspect, const void *arg,
                  pcf_diags *diags);
/** Free such a result and its arena. Accepts NULL. */
void pcf_inspection_free(void *result);

/** For a connection that pcf_inspect() did not open: add class_name() and class_id(). */
pcf_status pcf_inspection_add_functions(pcf_inspection *in);

/** A copy as valid UTF-8; NULL stays NULL. Out of memory, it gives empty text. */
const char *pcf_inspection_copy(pcf_inspection *in, const char *text);

static inline const char *pcf_inspection_column(pcf_inspection *in, sqlite3_stmt *row, int column)
{
    return pcf_inspection_copy(in, pcf_db_column_text(row, column));
}

pcf_status pcf_inspection_totals(pcf_totals *out, pcf_inspection *in);
pcf_status pcf_inspection_tree(pcf_tree *out, pcf_inspection *in);
pcf_status pcf_inspection_log(pcf_log *out, pcf_inspection *in);

/** The column of `cls` for `property`.`member`, or just `property` if `member` is NULL. `*out` is NULL if there is no
 *  such class or property, or if SQLite does not store it. */
pcf_status pcf_stored_column(const pcf_property_column **out, pcf_inspection *in, const pcf_ec_class *cls,
                             const char *property, const char *member);

/** SQL for the placement in a row of `bis_GeometricElement3d`. */
#define PCF_SQL_PLACEMENT                              \
    " Origin_X, Origin_Y, Origin_Z, Yaw, Pitch, Roll," \
    " BBoxLow_X, BBoxLow_Y, BBoxLow_Z, BBoxHigh_X, BBoxHigh_Y, BBoxHigh_Z "

enum { PCF_PLACEMENT_COLUMNS = 12 };

typedef struct pcf_placed {
    pcf_frame frame;
    pcf_range local, world;
} pcf_placed;

pcf_xyz pcf_column_xyz(sqlite3_stmt *row, int first);

/** From a row that starts with PCF_SQL_PLACEMENT. False unless every number is there and finite. */
bool pcf_placed_read(pcf_placed *out, sqlite3_stmt *row);

/** SQL for the ids of a BisCore class and its subclasses. */
#define PCF_SQL_KINDS_OF(name) \
    " (SELECT ClassId FROM ec_cache_ClassHierarchy WHERE BaseClassId = class_id('BisCore:" name "')) "

/** SQL for what people call the element with that id: its label, else its code, else nothing. */
#define PCF_SQL_NAME_OF(id) \
    " (SELECT coalesce(nullif(named.UserLabel, ''), named.CodeValue) FROM bis_Element named WHERE named.Id = " id ") "

/** SQL for all aspects, and for all links between elements, as tables. */
#define PCF_SQL_ASPECTS                                              \
    " (SELECT Id, ECClassId, ElementId FROM bis_ElementUniqueAspect" \
    "  UNION ALL SELECT Id, ECClassId, ElementId FROM bis_ElementMultiAspect) "
#define PCF_SQL_LINKS                                                             \
    " (SELECT Id, ECClassId, SourceId, TargetId FROM bis_ElementRefersToElements" \
    "  UNION ALL SELECT Id, ECClassId, SourceId, TargetId FROM bis_ElementDrivesElement) "

#endif
