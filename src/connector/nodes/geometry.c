/* The placement, shapes and colour of an element's DMO. */
#include "connector/nodes/dmo.h"

static pcf_slot add_number(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *map, const char *key)
{
    const pcf_yaml *value = pcf_yaml_get(map, key);
    pcf_check_number(c, value, key);
    return pcf_add_value(c, dmo, value);
}

static pcf_slot add_color(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *value)
{
    pcf_check_color(c, value);
    return pcf_add_value(c, dmo, value);
}

/** `fewest` is 2 where z may be left out. */
static pcf_slots add_point(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *map, const char *key, size_t fewest)
{
    const pcf_yaml *point = pcf_yaml_get(map, key);
    if (point && point->kind == PCF_YAML_LIST) {
        for (size_t i = 0; i < point->items.count; i++)
            pcf_check_number(c, point->items.at[i], key);
    }
    const pcf_yaml *spelt = !point || point->kind == PCF_YAML_LIST ? point : pcf_literal_of(point);
    if (spelt && (spelt->kind == PCF_YAML_LIST ? spelt->items.count < fewest || spelt->items.count > 3
                                               : pcf_yaml_is_number(spelt))) {
        pcf_compile_error(c, PCF_DIAG_WRONG_FORM, spelt, "'%s' needs a value for each of x, y and z", key);
        pcf_compile_hint(c, "write [x, y, z], or one value that gives a JSON array");
    }
    return pcf_add_values(c, dmo, point);
}

/** Report if `map` has both keys. */
static bool exclude(pcf_compiler *c, const pcf_yaml *map, const char *one, const char *other, const char *advice)
{
    const pcf_yaml *second = pcf_yaml_get(map, other);
    if (!second || !pcf_yaml_get(map, one))
        return false;
    pcf_compile_error(c, PCF_DIAG_CONFLICTING_KEYS, second->key, "'%s' and '%s' cannot be used together", one, other);
    pcf_compile_hint(c, "%s", advice);
    return true;
}

/** A shape needs either the key `alone`, or both `first` and `second`. */
static void require_either(pcf_compiler *c, const pcf_yaml *map, const char *alone, const char *first,
                           const char *second)
{
    const char *advice = pcf_compile_printf(c, "give either '%s', or '%s' and '%s'", alone, first, second);
    if (exclude(c, map, alone, first, advice) || exclude(c, map, alone, second, advice))
        return;
    if (!pcf_yaml_find(map, alone) && !(pcf_yaml_find(map, first) && pcf_yaml_find(map, second))) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, map->key, "the size of this %s is missing", map->name);
        pcf_compile_hint(c, "%s", advice);
    }
}

static void check_map_placement(pcf_compiler *c, const pcf_yaml *yaml)
{
    static const char *const positions[] = {"x", "y", "z", "latitude", "longitude"};
    static const char *const angular[] = {"latitude", "longitude"};
    static const char advice[] = "with 'crs', give either 'feature', or 'x' (east or longitude) and 'y'";
    for (size_t i = 0; i < PCF_COUNT(positions); i++)
        if (exclude(c, yaml, "feature", positions[i],
                    "let 'feature' give the position, and use 'height' if the feature has no z"))
            return;
    for (size_t i = 0; i < PCF_COUNT(angular); i++)
        if (exclude(c, yaml, "crs", angular[i], advice))
            return;
    if (exclude(c, yaml, "z", "height", "give either 'z' (in the unit of 'crs') or 'height' (in meters)"))
        return;
    if (!pcf_yaml_find(yaml, "feature") && !(pcf_yaml_find(yaml, "x") && pcf_yaml_find(yaml, "y"))) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, yaml->key, "'placement' needs '%s'",
                          pcf_yaml_find(yaml, "x")   ? "y"
                          : pcf_yaml_find(yaml, "y") ? "x"
                                                     : "feature");
        pcf_compile_hint(c, "%s", advice);
    }
}

static void check_placement(pcf_compiler *c, const pcf_yaml *yaml)
{
    static const char *const local[] = {"x", "y", "z"};
    static const char *const global[] = {"latitude", "longitude", "height"};
    static const char advice[] = "give either 'x', 'y' and 'z', or 'latitude', 'longitude' and 'height'";
    for (size_t i = 0; i < PCF_COUNT(local) * PCF_COUNT(global); i++) {
        if (exclude(c, yaml, local[i / PCF_COUNT(global)], global[i % PCF_COUNT(global)], advice))
            return;
    }
    bool latitude = pcf_yaml_find(yaml, "latitude");
    bool longitude = pcf_yaml_find(yaml, "longitude");
    if (!latitude && !longitude && !pcf_yaml_get(yaml, "height"))
        return;
    if (!latitude || !longitude) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, yaml->key, "'placement' needs '%s'",
                          latitude ? "longitude" : "latitude");
        pcf_compile_hint(c, "%s", advice);
    } else if (!pcf_yaml_find(c->root, "location")) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, yaml->key,
                          "a placement by latitude and longitude needs the connector's 'location'");
        pcf_compile_hint(c, "add 'location: {latitude: ..., longitude: ...}' at the top level, with a point near the "
                            "middle of your data");
    }
}

static void read_placement(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *yaml)
{
    pcf_placement_spec *spec = &dmo->placement;
    spec->given = yaml != NULL;
    spec->feature = pcf_add_value(c, dmo, pcf_yaml_get(yaml, "feature"));
    spec->x = add_number(c, dmo, yaml, "x");
    spec->y = add_number(c, dmo, yaml, "y");
    spec->z = add_number(c, dmo, yaml, "z");
    spec->latitude = add_number(c, dmo, yaml, "latitude");
    spec->longitude = add_number(c, dmo, yaml, "longitude");
    spec->height = add_number(c, dmo, yaml, "height");
    spec->yaw = add_number(c, dmo, yaml, "yaw");
    spec->pitch = add_number(c, dmo, yaml, "pitch");
    spec->roll = add_number(c, dmo, yaml, "roll");
    const pcf_yaml *crs = pcf_yaml_get(yaml, "crs");
    if (crs) {
        spec->crs = pcf_compile_printf(c, "%s", crs->text);
        spec->crs_place = pcf_compile_place(c, crs);
    }
    if (pcf_yaml_find(yaml, "feature") || pcf_yaml_find(yaml, "crs"))
        check_map_placement(c, yaml);
    else if (yaml)
        check_placement(c, yaml);
}

/** The mapping that has `key`, which may stand beside the shape's name or among its other keys. */
static const pcf_yaml *holder_of(pcf_compiler *c, const pcf_yaml *item, const pcf_yaml *body, const char *key)
{
    const pcf_yaml *inner = pcf_yaml_get(body, key);
    if (inner && pcf_yaml_get(item, key)) {
        pcf_compile_error(c, PCF_DIAG_DUPLICATE_YAML_KEY, inner->key, "'%s' is given twice for this %s", key,
                          body->name);
        pcf_compile_hint(c, "remove one of them");
    }
    return inner ? body : item;
}

static const char *shape_names(pcf_compiler *c)
{
    size_t count = pcf_keys_before_look(pcf_shape_keys);
    const char *text = "";
    for (size_t i = 0; i < count; i++)
        text = pcf_compile_printf(c, "%s%s%s", text, pcf_or_separator(i, count), pcf_shape_keys[i].name);
    return text;
}

/** The entry that names the item's shape, and its kind; NULL if there is none to use. */
static const pcf_yaml *find_body(size_t *kind, pcf_compiler *c, const pcf_yaml *item)
{
    const pcf_yaml *body = NULL;
    for (size_t i = 0; i < pcf_keys_before_look(pcf_shape_keys); i++) {
        const pcf_yaml *entry = pcf_yaml_find(item, pcf_shape_keys[i].name);
        if (entry && body) {
            exclude(c, item, body->name, pcf_shape_keys[i].name, "start each shape on a new line with '- '");
        } else if (entry) {
            body = entry;
            *kind = i;
        }
    }
    if (!body && pcf_yaml_is_sound(item)) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, item, "this item of 'geometry' has no shape");
        pcf_compile_hint(c, "add %s", shape_names(c));
    }
    return body && !body->bad ? body : NULL;
}

/** A key of a shape is a point, a list of lists or else a number. */
static pcf_slots add_shape_value(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *body, const pcf_key *key)
{
    if (key->form->fewest_axes > 0)
        return add_point(c, dmo, body, key->name, key->form->fewest_axes);
    pcf_slot slot =
        key->form->items ? pcf_add_value(c, dmo, pcf_yaml_get(body, key->name)) : add_number(c, dmo, body, key->name);
    return (pcf_slots){slot, slot != PCF_NO_SLOT};
}

/** A shape needs `key`, unless the placement's feature stands in for it. */
static void require_points(pcf_compiler *c, const pcf_dmo *dmo, const pcf_yaml *body, const char *key)
{
    if (pcf_yaml_get(body, key) || !pcf_yaml_is_sound(body))
        return;
    if (dmo->placement.feature == PCF_NO_SLOT || pcf_yaml_get(body, "holes")) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, body->key, "'%s' needs '%s'", body->name, key);
        if (dmo->placement.feature == PCF_NO_SLOT)
            pcf_compile_hint(c, "add '%s', or give the placement a 'feature' to draw", key);
        else
            pcf_compile_hint(c, "remove 'holes' to use the holes of the feature, or add '%s'", key);
    }
}

static void read_shape(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *item)
{
    pcf_shape_spec shape = {0};
    const pcf_yaml *body = find_body(&shape.kind, c, item);
    if (!body)
        return;
    const pcf_form *form = pcf_shape_keys[shape.kind].form;
    if (form->extent.alone)
        require_either(c, body, form->extent.alone, form->extent.first, form->extent.second);
    if (form->feature_gives)
        require_points(c, dmo, body, form->feature_gives);
    shape.where = pcf_add_value(c, dmo, pcf_yaml_get(holder_of(c, item, body, "where"), "where"));
    shape.color = add_color(c, dmo, pcf_yaml_get(holder_of(c, item, body, "color"), "color"));
    shape.transparency = add_number(c, dmo, holder_of(c, item, body, "transparency"), "transparency");
    for (size_t i = 0; i < pcf_keys_before_look(form->keys); i++) {
        pcf_shape_value value = {form->keys[i].name, add_shape_value(c, dmo, body, &form->keys[i])};
        PCF_APPEND(c, shape.values, value);
    }
    PCF_APPEND(c, dmo->shapes, shape);
}

static void check_class(pcf_compiler *c, const pcf_node_draft *draft)
{
    static const char *const keys[] = {"placement", "geometry", "color"};
    const pcf_ec_class *cls = draft->node.dmo.cls;
    if (!cls || pcf_ec_is_named(cls, "BisCore:GeometricElement3d"))
        return;
    bool has_look = pcf_ec_is_named(cls, "BisCore:Category") || pcf_ec_is_named(cls, "BisCore:SubCategory");
    for (size_t i = 0; i < PCF_COUNT(keys); i++) {
        const pcf_yaml *entry = pcf_yaml_get(draft->dmo, keys[i]);
        if (entry && !(has_look && pcf_same_name(keys[i], "color"))) {
            pcf_compile_error(c, PCF_DIAG_NOT_GEOMETRIC, entry->key,
                              "%s:%s is not a 3d element, so it cannot have '%s'", PCF_EC_NAME(cls), keys[i]);
            pcf_compile_hint(c,
                             "remove '%s', or use a class that derives from BisCore:PhysicalElement or "
                             "BisCore:SpatialLocationElement",
                             keys[i]);
        }
    }
}

void pcf_compile_geometry(pcf_compiler *c, pcf_node_draft *draft)
{
    pcf_dmo *dmo = &draft->node.dmo;
    check_class(c, draft);
    read_placement(c, dmo, pcf_yaml_get(draft->dmo, "placement"));
    const pcf_yaml *shapes = pcf_yaml_get(draft->dmo, "geometry");
    for (size_t i = 0; i < pcf_yaml_count(shapes); i++)
        read_shape(c, dmo, shapes->items.at[i]);
    dmo->color = add_color(c, dmo, pcf_yaml_get(draft->dmo, "color"));
}
