#include "geo/mapped.h"

#include <stdlib.h>

void given_map(const char *name, const char *top, const char *placement, const char *more)
{
    write_file("job.yaml", test_format("connector: {name: %s}\n%s\nnodes:\n"
                                       "  %s_site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                                       "  data: {kind: loader, path: data.json, defaultPrimaryKey: id}\n"
                                       "  thing: {kind: element, model: %s_site, dmo: {irEntity: thing, "
                                       "ecElement: Generic:PhysicalObject, placement: {%s}, %s}}\n",
                                       name, top, name, name, placement, more));
}

const char *map_rows(const char *rows)
{
    return test_format("{'thing': [%s]}", rows);
}

pcf_xyz take_triple(const char **text)
{
    pcf_xyz triple;
    for (int axis = 0; axis < 3; axis++) {
        char *end = NULL;
        triple.at[axis] = strtod(*text, &end);
        *text = end + 1;
    }
    return triple;
}

pcf_location location_of(const char *path)
{
    pcf_imodel *imodel = NULL;
    pcf_location location;
    assert_ok(pcf_imodel_open(&imodel, path, &(pcf_open_options){.mode = PCF_OPEN_READ}, diags));
    assert_ok(pcf_location_read(&location, imodel, diags));
    location.json = test_format("%s", location.json ? location.json : "");
    pcf_imodel_close(imodel);
    return location;
}

pcf_frame frame_on_earth(const char *code)
{
    const char *text = sql(IMODEL,
                           "SELECT Origin_X, Origin_Y, Origin_Z, Yaw, Pitch, Roll FROM bis_GeometricElement3d JOIN"
                           " bis_Element e ON e.Id = ElementId WHERE CodeValue = '%s' AND Origin_X NOT NULL",
                           code);
    ck_assert_msg(*text, "%s is not placed", code);
    pcf_xyz origin = take_triple(&text);
    pcf_location location = location_of(IMODEL);
    pcf_frame placement = pcf_frame_of(origin, take_triple(&text));
    return pcf_frame_compose(&location.earth, &placement);
}

void assert_near(pcf_xyz point, pcf_geolocation place, double metres)
{
    double miss = pcf_xyz_length(pcf_xyz_sub(point, pcf_earth_point(&place)));
    ck_assert_msg(miss <= metres, "%g m from %.9f, %.9f, %g", miss, place.latitude, place.longitude, place.height);
}

void assert_upright_at(const char *code, pcf_geolocation place)
{
    pcf_frame found = frame_on_earth(code);
    pcf_frame wanted = pcf_earth_frame(&place);
    assert_near(found.origin, place, 0.001);
    for (int row = 0; row < 3; row++)
        ck_assert_double_le(pcf_xyz_length(pcf_xyz_sub(found.rows[row], wanted.rows[row])), 1e-9);
}
