#include "shapes/place.h"

static pcf_diags *diags_of(const pcf_shaper *shaper)
{
    return shaper->systems->diags;
}

/* The value that holds the position, or its first part. */
static pcf_slot slot_of(const pcf_placement_spec *placement)
{
    return placement->feature != PCF_NO_SLOT ? placement->feature : placement->x;
}

static pcf_place place_of(const pcf_shaper *shaper)
{
    const pcf_placement_spec *placement = &shaper->dmo->placement;
    return placement->crs ? placement->crs_place : shaper->dmo->values.at[slot_of(placement)].place;
}

/* The flaw is the phrase in the notes. */
static pcf_status reject(pcf_shaper *shaper)
{
    pcf_read_reject(&shaper->reader, slot_of(&shaper->dmo->placement), pcf_buf_text(&shaper->notes.fault));
    return shaper->notes.fault.failed ? PCF_ERR_NOMEM : PCF_OK;
}

static pcf_status read_feature(pcf_shaper *shaper, pcf_slot slot)
{
    shaper->notes.has_measures_alone = pcf_scan_has_measures_alone(shaper->reader.scan);
    pcf_status status = pcf_feature_read(&shaper->feature, &shaper->notes, &shaper->reader.values[slot]);
    if (status != PCF_OK)
        return status == PCF_ERR_SOURCE ? reject(shaper) : status;
    if (pcf_feature_part_count(&shaper->feature) == 0)
        pcf_read_meet_null(&shaper->reader, slot);
    return PCF_OK;
}

static pcf_status read_point(pcf_shaper *shaper, const pcf_placement_spec *placement)
{
    pcf_xyz point = pcf_xyz_of(0, 0, NAN);
    point.x = pcf_shape_number(&shaper->reader, placement->x);
    point.y = pcf_shape_number(&shaper->reader, placement->y);
    if (placement->z != PCF_NO_SLOT)
        point.z = pcf_shape_number(&shaper->reader, placement->z);
    pcf_feature_clear(&shaper->feature);
    pcf_feature_add(&shaper->feature, point);
    pcf_feature_end_part(&shaper->feature, PCF_PART_POINT);
    return pcf_feature_failed(&shaper->feature) ? PCF_ERR_NOMEM : PCF_OK;
}

static pcf_status find_usable(pcf_crs **out, pcf_shaper *shaper, const char *name)
{
    const pcf_place place = place_of(shaper);
    PCF_TRY(pcf_crs_find(out, shaper->systems, name, &place));
    if (!(*out)->fault)
        return PCF_OK;
    pcf_error(diags_of(shaper), PCF_DIAG_BAD_CRS, &place, "%s %s cannot be used: %s",
              shaper->dmo->placement.crs ? "the 'crs'" : "the source's coordinate system", (*out)->title,
              (*out)->fault);
    pcf_hint(diags_of(shaper), "set 'crs' in the placement to a code such as EPSG:27700, or to a WKT or PROJ string");
    return PCF_ERR_CONFIG;
}

/* A system that one row names is that row's fault. */
static pcf_status find_rows_own(pcf_crs **out, pcf_shaper *shaper)
{
    const pcf_place place = place_of(shaper);
    PCF_TRY(pcf_crs_find(out, shaper->systems, pcf_buf_text(&shaper->notes.crs), &place));
    if (!(*out)->fault)
        return PCF_OK;
    pcf_buf_printf(&shaper->notes.fault, "is in the coordinate system %s, but %s (add 'crs' to the placement)",
                   (*out)->title, (*out)->fault);
    return reject(shaper);
}

static pcf_status find_crs(pcf_crs **out, pcf_shaper *shaper)
{
    const pcf_placement_spec *placement = &shaper->dmo->placement;
    if (!placement->crs && shaper->notes.crs.size > 0)
        return find_rows_own(out, shaper);
    const char *name = placement->crs ? placement->crs : pcf_scan_crs(shaper->reader.scan, placement->feature);
    name = name ? name : pcf_buf_text_or_null(&shaper->notes.likely_crs);
    if (name)
        return find_usable(out, shaper, name);
    const pcf_place place = place_of(shaper);
    pcf_error(diags_of(shaper), PCF_DIAG_MISSING_CRS, &place,
              "the placement needs 'crs', because the source and the feature do not name a coordinate system");
    pcf_hint(
        diags_of(shaper),
        "add the coordinate system, for example 'crs: EPSG:27700', or 'crs: EPSG:4326' for longitude and latitude");
    return PCF_ERR_CONFIG;
}

static pcf_status reject_vertex(pcf_shaper *shaper, const pcf_crs *crs, size_t vertex, bool is_too_high)
{
    pcf_buf *why = &shaper->notes.fault;
    pcf_xyz at = ((const pcf_xyz *)shaper->feature.vertices.data)[vertex];
    pcf_buf_clear(why);
    pcf_buf_printf(why, "gives the point (%.12g, %.12g)", at.x, at.y);
    if (pcf_feature_vertex_count(&shaper->feature) > 1) {
        pcf_buf_puts(why, " at ");
        pcf_feature_name_vertex(why, &shaper->feature, vertex);
    }
    if (is_too_high)
        pcf_buf_printf(why, ", whose z of %g is more than 40,000 km from the origin", at.z);
    else
        pcf_buf_printf(why, ", which is outside the range of %s (check 'crs', and check that x is east)", crs->title);
    return reject(shaper);
}

static pcf_status locate_vertices(pcf_shaper *shaper, pcf_crs *crs)
{
    pcf_shape_reader *reader = &shaper->reader;
    pcf_slot height = shaper->dmo->placement.height;
    pcf_xyz *vertices = (pcf_xyz *)shaper->feature.vertices.data;
    size_t count = pcf_feature_vertex_count(&shaper->feature);
    double usual_height = NAN;
    if (crs->is_projected)
        pcf_degree_signs_add(&shaper->map_signs, vertices, count);
    for (size_t i = 0; i < count; i++) {
        pcf_geolocation place;
        bool is_located = pcf_crs_locate(&place, crs, vertices[i]);
        if (!is_located || fabs(place.height) > PCF_MAX_LENGTH)
            return reject_vertex(shaper, crs, i, is_located);
        if (isnan(place.height) && isnan(usual_height))
            usual_height = pcf_read_has(reader, height) ? pcf_read_length(reader, height) : shaper->ground_height;
        vertices[i] = pcf_xyz_of(place.longitude, place.latitude, isnan(place.height) ? usual_height : place.height);
    }
    return PCF_OK;
}

pcf_status pcf_place_on_earth(pcf_shaper *shaper)
{
    const pcf_placement_spec *placement = &shaper->dmo->placement;
    pcf_crs *crs = NULL;
    if (placement->feature != PCF_NO_SLOT)
        PCF_TRY(read_feature(shaper, placement->feature));
    else
        PCF_TRY(read_point(shaper, placement));
    if (!pcf_read_ok(&shaper->reader))
        return PCF_OK;
    PCF_TRY(find_crs(&crs, shaper));
    return crs && !crs->fault ? locate_vertices(shaper, crs) : PCF_OK;
}

static pcf_geolocation geolocation_of(pcf_xyz vertex)
{
    return (pcf_geolocation){.latitude = vertex.y, .longitude = vertex.x, .height = vertex.z};
}

void pcf_place_in_model(pcf_xyz *origin, pcf_xyz *angles, pcf_shaper *shaper)
{
    pcf_xyz *vertices = (pcf_xyz *)shaper->feature.vertices.data;
    pcf_geolocation first = geolocation_of(vertices[0]);
    pcf_frame upright = pcf_earth_frame(&first);
    pcf_frame turn = pcf_frame_of(pcf_xyz_of(0, 0, 0), *angles);
    pcf_frame own = pcf_frame_compose(&upright, &turn);
    shaper->up = pcf_frame_undo(&turn, pcf_xyz_of(0, 0, 1));
    for (size_t i = 0; i < pcf_feature_vertex_count(&shaper->feature); i++) {
        pcf_geolocation place = geolocation_of(vertices[i]);
        pcf_xyz point = pcf_earth_point(&place);
        pcf_spread_add(&shaper->spread, point, shaper->location);
        vertices[i] = pcf_frame_undo(&own, point);
    }
    if (shaper->dmo->placement.feature == PCF_NO_SLOT)
        pcf_feature_clear(&shaper->feature);
    pcf_frame from_earth = pcf_frame_inverse(&shaper->earth);
    pcf_frame in_model = pcf_frame_compose(&from_earth, &own);
    *origin = pcf_frame_undo(&shaper->earth, own.origin);
    *angles = pcf_frame_angles(&in_model);
}

pcf_status pcf_shaper_use_systems(pcf_shaper *shaper, pcf_crs_set *systems)
{
    pcf_crs *crs = NULL;
    shaper->systems = systems;
    pcf_status status = shaper->dmo->placement.crs ? find_usable(&crs, shaper, shaper->dmo->placement.crs) : PCF_OK;
    return status == PCF_ERR_NOMEM ? pcf_nomem(systems->diags) : status;
}

pcf_status pcf_shaper_sample(pcf_middle *middle, pcf_shaper *shaper, pcf_scan *scan, const pcf_value *values)
{
    pcf_flaw flaw = {.slot = PCF_NO_SLOT};
    shaper->reader = (pcf_shape_reader){.scan = scan, .values = values, .flaw = &flaw};
    pcf_status status = pcf_place_on_earth(shaper);
    if (status == PCF_OK && pcf_read_ok(&shaper->reader))
        pcf_middle_add(middle, (const pcf_xyz *)shaper->feature.vertices.data,
                       pcf_feature_vertex_count(&shaper->feature));
    shaper->reader.flaw = NULL;
    return status == PCF_ERR_NOMEM ? pcf_nomem(diags_of(shaper)) : status;
}

const pcf_spread *pcf_shaper_spread(const pcf_shaper *shaper)
{
    return &shaper->spread;
}

static void warn_of_distance(const pcf_shaper *shaper, const pcf_node *node, pcf_diags *diags)
{
    pcf_warn(diags, PCF_DIAG_FAR_FROM_LOCATION, &node->place,
             "node '%s': the nearest row is %.0f km from the location of the iModel", node->key,
             pcf_spread_kilometres(&shaper->spread));
    pcf_hint(diags, "check the coordinate system, and that latitude and longitude are not swapped ('pcf undo' reverses "
                    "a sync); if the iModel was first synced with a wrong system, set 'location' or use a new file");
}

void pcf_shaper_review(const pcf_shaper *shaper, const pcf_node *node, const pcf_spread *of_job, pcf_diags *diags)
{
    if (pcf_looks_like_degrees(&shaper->shape_signs)) {
        pcf_warn(diags, PCF_DIAG_LOOKS_LIKE_DEGREES, &node->place,
                 "node '%s': the shapes are very small, because their points are read as meters but look like degrees "
                 "of longitude and latitude",
                 node->key);
        pcf_hint(diags, "put the map geometry in 'placement: {feature: ...}', and remove the points from the shape");
    }
    if (pcf_looks_like_degrees(&shaper->map_signs)) {
        pcf_warn(diags, PCF_DIAG_LOOKS_LIKE_DEGREES, &node->place,
                 "node '%s': the features are read as coordinates in a map projection, but look like degrees of "
                 "longitude and latitude",
                 node->key);
        pcf_hint(diags, "if the coordinates are degrees, add 'crs: EPSG:4326' to the placement");
    }
    if (pcf_spread_is_far(of_job) && pcf_spread_is_far(&shaper->spread))
        warn_of_distance(shaper, node, diags);
}
