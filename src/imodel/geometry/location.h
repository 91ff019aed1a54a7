/* Where an iModel lies on the earth: the `ecefLocation` of its Units, read as the engine reads it. */
#ifndef PCF_IMODEL_GEOMETRY_LOCATION_H
#define PCF_IMODEL_GEOMETRY_LOCATION_H

#include "imodel/geometry/space.h"
#include "imodel/imodel.h"

typedef enum pcf_location_kind { PCF_UNPLACED, PCF_PLACED, PCF_PLACED_UNREADABLY } pcf_location_kind;

typedef struct pcf_location {
    pcf_location_kind kind;
    pcf_frame earth;     /**< PCF_PLACED: from the model to earth-centred coordinates. It may also stretch and shear. */
    const char *json;    /**< As stored, or NULL. */
    bool has_projection; /**< The iModel has a geographic coordinate system, of which `earth` is a flat likeness. */
    bool is_fixed;       /**< It has a part that we cannot read, so it must not be replaced. */
} pcf_location;

pcf_status pcf_location_read(pcf_location *out, pcf_imodel *imodel, pcf_diags *diags);
/** Put the model's origin there. */
pcf_status pcf_location_write(pcf_imodel *imodel, const pcf_geolocation *origin, pcf_diags *diags);

/** How a subject's geometry came into a location that is not its connector's own. */
typedef enum pcf_location_use {
    PCF_CARRIED_INTO, /**< From the frame of another `location`. */
    PCF_MAPPED_INTO   /**< From map coordinates, by a connector without one. */
} pcf_location_use;

/** The location that was noted for a subject and that use; PCF_UNPLACED if there is none. */
pcf_status pcf_location_noted(pcf_location *out, pcf_imodel *imodel, int64_t subject, pcf_location_use use,
                              pcf_diags *diags);
/** NULL removes the note. Writes only what differs. */
pcf_status pcf_location_note(pcf_imodel *imodel, int64_t subject, pcf_location_use use, const pcf_location *location,
                             pcf_diags *diags);

#endif
