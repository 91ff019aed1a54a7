/* From a row's values to an element's placement and geometry stream. */
#ifndef PCF_SHAPES_SHAPES_H
#define PCF_SHAPES_SHAPES_H

#include "connector/graph.h"
#include "geo/crs.h"
#include "geo/middle.h"
#include "geo/spread.h"
#include "source/source.h"

enum { PCF_GEOMETRY_COLUMNS = 13 };

/** The property paths of the origin, angles, bounding box and stream of a 3d element. */
extern const char *const pcf_geometry_paths[PCF_GEOMETRY_COLUMNS];

/** Why a row is bad. */
typedef struct pcf_flaw {
    pcf_slot slot;   /**< The value at fault; with no `why`, the first needed one that was null; or PCF_NO_SLOT. */
    const char *why; /**< A phrase to follow the value, such as "is not above zero"; NULL if nothing is wrong. */
    bool ambiguous;  /**< As in pcf_scan_convert(). */
} pcf_flaw;

/** Reusable memory for one DMO's rows. */
typedef struct pcf_shaper pcf_shaper;

/** NULL when out of memory. */
pcf_shaper *pcf_shaper_new(const pcf_connector *connector, const pcf_dmo *dmo);
void pcf_shaper_free(pcf_shaper *shaper);

/** From now on give placements not in the frame of the connector's `location`, but in the one that `earth` takes to
 *  earth-centred coordinates. */
void pcf_shaper_carry_into(pcf_shaper *shaper, const pcf_frame *earth);

/** For a connector without `location`: place by `feature` and `crs` in the frame that `earth` takes to earth-centred
 *  coordinates. */
void pcf_shaper_adopt(pcf_shaper *shaper, const pcf_frame *earth);

/** A placement by `feature` or `crs` needs this before its first row. The shaper reports to the `diags` of `systems`,
 *  which it borrows. PCF_ERR_CONFIG if `crs` cannot be used. */
pcf_status pcf_shaper_use_systems(pcf_shaper *shaper, pcf_crs_set *systems);

/** Add where such a row is, unless it is bad or is nowhere. Its failures are those of pcf_shaper_build(), reported. */
pcf_status pcf_shaper_sample(pcf_middle *middle, pcf_shaper *shaper, pcf_scan *scan, const pcf_value *values);

/** Of the rows that were placed on the earth: by `feature`, `crs` or `latitude`. */
const pcf_spread *pcf_shaper_spread(const pcf_shaper *shaper);

/** After the job's last row: warn if what was taken for lengths looks like degrees, or if the rows are far from the
 *  iModel's location. `of_job` joins the spreads of all nodes. */
void pcf_shaper_review(const pcf_shaper *shaper, const pcf_node *node, const pcf_spread *of_job, pcf_diags *diags);

/** Fill `out`, in the order of `pcf_geometry_paths`, with values as stored, all null if the row has no geometry; or
 *  fill `flaw`. Equal rows give equal bytes. Both are valid until the next call. Fails with PCF_ERR_NOMEM,
 *  or with PCF_ERR_CONFIG, reported, if a feature's coordinate system is not given or cannot be used. */
pcf_status pcf_shaper_build(pcf_value out[PCF_GEOMETRY_COLUMNS], pcf_flaw *flaw, pcf_shaper *shaper, pcf_scan *scan,
                            const pcf_value *values);

/** Read `#rrggbb` as an iModel's colour number. Returns NULL, or why it is no colour. */
const char *pcf_color_parse(uint32_t *out, const pcf_value *value);

#endif
