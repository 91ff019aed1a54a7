/* Reading the placement of a 3d element. */
#include "inspect/placed.h"

enum { ORIGIN = 0, ANGLES = 3, LOW = 6, HIGH = 9 };

/* Far beyond any real coordinate, and small enough that areas stay finite. */
static const double LARGEST = 1e100;

pcf_xyz pcf_column_xyz(sqlite3_stmt *row, int first)
{
    return pcf_xyz_of(sqlite3_column_double(row, first), sqlite3_column_double(row, first + 1),
                      sqlite3_column_double(row, first + 2));
}

bool pcf_placed_read(pcf_placed *out, sqlite3_stmt *row)
{
    for (int i = 0; i < PCF_PLACEMENT_COLUMNS; i++)
        if (sqlite3_column_type(row, i) == SQLITE_NULL || fabs(sqlite3_column_double(row, i)) > LARGEST)
            return false;
    out->frame = pcf_frame_of(pcf_column_xyz(row, ORIGIN), pcf_column_xyz(row, ANGLES));
    out->local = (pcf_range){pcf_column_xyz(row, LOW), pcf_column_xyz(row, HIGH)};
    out->world = pcf_frame_range(&out->frame, &out->local);
    return true;
}
