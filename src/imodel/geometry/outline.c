/* Tracing the records of a geometry stream, with those of the parts that it places. */
#include "imodel/geometry/outline.h"

#include <stdlib.h>

#include "imodel/classmap.h"
#include "imodel/db.h"
#include "imodel/geometry/records.h"
#include "imodel/geometry/sketch.h"

/* The most bytes that are unpacked for one element, its parts included. */
enum { MAX_UNPACKED = 64 << 20 };

struct pcf_outliner {
    pcf_imodel *imodel;
    sqlite3_stmt *find_part;
    pcf_buf element, part; /* Unpacked. A part places no parts. */
    size_t unpacked;
    pcf_sketch sketch;
};

pcf_outliner *pcf_outliner_new(pcf_imodel *imodel)
{
    pcf_outliner *outliner = calloc(1, sizeof *outliner);
    if (outliner)
        outliner->imodel = imodel;
    return outliner;
}

void pcf_outliner_free(pcf_outliner *outliner)
{
    if (!outliner)
        return;
    pcf_db_finalize(outliner->imodel, outliner->find_part);
    pcf_buf_free(&outliner->element);
    pcf_buf_free(&outliner->part);
    pcf_sketch_free(&outliner->sketch);
    free(outliner);
}

static void unpack(pcf_buf *out, pcf_outliner *outliner, const pcf_value *blob)
{
    pcf_buf_clear(out);
    if (outliner->unpacked <= MAX_UNPACKED)
        pcf_stream_unpack(out, blob, MAX_UNPACKED - outliner->unpacked);
    outliner->unpacked += out->size;
}

static pcf_stream_walk open_records(pcf_outliner *outliner, const pcf_buf *plain)
{
    if (outliner->unpacked <= MAX_UNPACKED)
        return pcf_stream_walk_of(plain);
    outliner->sketch.partial = true;
    return (pcf_stream_walk){.plain = plain, .next = plain->size};
}

static bool next_record(pcf_stream_walk *walk, pcf_sketch *sketch)
{
    bool found = pcf_stream_walk_next(walk);
    sketch->damaged |= walk->damaged;
    return found && pcf_sketch_step(sketch);
}

/* Leaves `find_part` NULL if there can be no parts. */
static pcf_status prepare_find_part(pcf_outliner *outliner, pcf_diags *diags)
{
    pcf_imodel *imodel = outliner->imodel;
    const pcf_ec_class *cls = imodel ? pcf_imodel_class_named(imodel, "BisCore:GeometryPart") : NULL;
    const pcf_class_map *map = NULL;
    if (cls)
        PCF_TRY(pcf_class_map_get(&map, imodel, cls, diags));
    const pcf_property_column *mapped = map ? pcf_class_map_column(map, "GeometryStream") : NULL;
    if (!mapped)
        return PCF_OK;
    return pcf_db_prepare(&outliner->find_part, imodel, diags, "SELECT \"%w\" FROM \"%w\" WHERE \"%w\"=?",
                          mapped->column, mapped->table->name, mapped->table->id_column);
}

/* Leaves `part` empty if there is no such part. */
static pcf_status load_part(pcf_outliner *outliner, int64_t id, pcf_diags *diags)
{
    pcf_buf_clear(&outliner->part);
    sqlite3_stmt *find = outliner->find_part;
    sqlite3_bind_int64(find, 1, id);
    bool is_found = false;
    pcf_status status = pcf_db_step(&is_found, outliner->imodel, find, diags);
    if (is_found) {
        pcf_value blob = pcf_db_column(find, 0);
        unpack(&outliner->part, outliner, &blob);
    }
    sqlite3_reset(find);
    return status;
}

static pcf_status trace_part(pcf_outliner *outliner, const pcf_stream_walk *instance, pcf_diags *diags)
{
    enum { ID, ORIGIN, YAW, PITCH, ROLL, SCALE };
    pcf_sketch *sketch = &outliner->sketch;
    if (!outliner->find_part)
        PCF_TRY(prepare_find_part(outliner, diags));
    if (!outliner->find_part) {
        sketch->partial = true;
        return PCF_OK;
    }
    pcf_flat_table table = pcf_flat_root(instance->payload, instance->head.size);
    int64_t id = 0;
    pcf_xyz origin = pcf_xyz_of(0, 0, 0);
    pcf_xyz angles = origin;
    double scale = 1;
    pcf_flat_get(&id, sizeof id, &table, ID);
    pcf_flat_get(&origin, sizeof origin, &table, ORIGIN);
    for (int slot = YAW; slot <= ROLL; slot++)
        pcf_flat_get(&angles.at[slot - YAW], sizeof(double), &table, slot);
    pcf_flat_get(&scale, sizeof scale, &table, SCALE);
    PCF_TRY(load_part(outliner, id, diags));

    pcf_frame element = sketch->frame;
    pcf_frame part = pcf_frame_of(origin, angles);
    for (int row = 0; row < 3; row++)
        part.rows[row] = pcf_xyz_scale(part.rows[row], scale);
    sketch->frame = pcf_frame_compose(&element, &part);
    for (pcf_stream_walk walk = open_records(outliner, &outliner->part); next_record(&walk, sketch);)
        pcf_sketch_record(sketch, walk.head.kind, walk.payload, walk.head.size);
    sketch->frame = element;
    return PCF_OK;
}

pcf_status pcf_outliner_trace(pcf_outline *out, pcf_outliner *outliner, const pcf_value *stream,
                              const pcf_frame *placement, pcf_diags *diags)
{
    *out = (pcf_outline){0};
    if (stream->type == PCF_NULL)
        return PCF_OK;
    pcf_sketch *sketch = &outliner->sketch;
    pcf_sketch_clear(sketch);
    sketch->frame = *placement;
    outliner->unpacked = 0;
    unpack(&outliner->element, outliner, stream);
    for (pcf_stream_walk walk = open_records(outliner, &outliner->element); next_record(&walk, sketch);) {
        if (walk.head.kind == PCF_OP_PART)
            PCF_TRY(trace_part(outliner, &walk, diags));
        else
            pcf_sketch_record(sketch, walk.head.kind, walk.payload, walk.head.size);
    }
    if (outliner->element.failed || outliner->part.failed || sketch->paths.failed || sketch->points.failed ||
        sketch->hull.failed)
        return pcf_nomem(diags);
    *out = pcf_sketch_outline(sketch);
    return PCF_OK;
}
