/* Reading the placement of a 3d element from a row of `bis_GeometricElement3d`. */
#ifndef PCF_INSPECT_PLACED_H
#define PCF_INSPECT_PLACED_H

#include <sqlite3.h>

#include "imodel/geometry/space.h"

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

#endif
