/* Finding the column that holds a table's features, and what kinds they are. */
#include "init/maps.h"

#include <math.h>

#include "base/text.h"
#include "geo/read.h"
#include "source/formats/geopackage.h"

typedef struct trial {
    pcf_survey *survey;
    pcf_survey_drawing found;
    pcf_feature feature;
    pcf_feature_notes notes;
    int64_t good;
    bool is_map;       /* The column is the `geometry` of a map, whatever some of its values are. */
    bool has_own_crs;  /* Some value names its system. */
    bool suggests_crs; /* Or has a form that does, as GeoJSON has. */
    pcf_xyz first;
} trial;

bool pcf_survey_is_map_bookkeeping(const pcf_source *source, const char *table)
{
    return pcf_geopackage_is_bookkeeping(table) && pcf_source_offers(source, "gpkg_contents");
}

static void note_feature(trial *job)
{
    const pcf_feature *feature = &job->feature;
    for (size_t i = 0; i < pcf_feature_part_count(feature); i++) {
        pcf_part part = pcf_feature_part(feature, i);
        pcf_xyz vertex = pcf_feature_ring(feature, part.first_ring).at[0];
        job->first = job->found.kinds ? job->first : vertex;
        job->found.kinds |= 1U << part.kind;
        job->found.is_projected |= fabs(vertex.x) > 360 || fabs(vertex.y) > 90;
    }
    job->good++;
    job->has_own_crs |= job->notes.crs.size > 0;
    job->suggests_crs |= job->notes.likely_crs.size > 0;
}

static pcf_status try_value(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    trial *job = arg;
    (void)scan;
    if (row->values[0].type == PCF_NULL)
        return PCF_OK;
    pcf_status status = pcf_feature_read(&job->feature, &job->notes, &row->values[0]);
    if (status == PCF_OK)
        note_feature(job);
    job->found.has_bad_values |= status != PCF_OK;
    *go_on = status == PCF_OK || job->is_map;
    return status == PCF_ERR_NOMEM ? pcf_nomem(job->survey->diags) : PCF_OK;
}

static bool is_drawing(const pcf_survey_table *table)
{
    return pcf_entity_lists(table->entity, "EntityHandle") && pcf_entity_lists(table->entity, "SubClasses");
}

/* Such a system does not say where on the earth it lies. */
static bool is_local(const char *crs)
{
    return crs &&
           (strncmp(crs, "LOCAL_CS[", strlen("LOCAL_CS[")) == 0 || strncmp(crs, "ENGCRS[", strlen("ENGCRS[")) == 0);
}

/* In a table that is no map, features must say where they are. */
static void conclude(pcf_survey_table *table, const trial *job)
{
    pcf_survey *survey = job->survey;
    const char *crs = pcf_entity_crs(table->entity, job->found.column->name);
    bool has_crs = job->has_own_crs || (crs && !is_local(crs)) || (job->suggests_crs && !job->found.is_projected);
    if (job->is_map ? job->good == 0 && job->found.has_bad_values
                    : !has_crs || job->found.has_bad_values || !job->found.kinds)
        return;
    table->drawing = job->found;
    table->drawing.lacks_crs = !has_crs;
    table->drawing.is_projected |= is_drawing(table) || is_local(crs);
    if (has_crs || !table->drawing.is_projected || survey->has_stand_in)
        return;
    survey->has_stand_in = true;
    survey->stand_in_east = llround(fmax(-1e12, fmin(job->first.x, 1e12)));
    survey->stand_in_north = llround(fmax(-1e12, fmin(job->first.y, 1e12)));
}

static pcf_status try_column(pcf_survey *survey, pcf_survey_table *table, pcf_survey_column *column)
{
    trial job = {survey, {column}};
    job.is_map = pcf_same_name(column->name, "geometry") &&
                 (pcf_entity_feature_holder(table->entity) || pcf_entity_shape_column(table->entity));
    pcf_status status = pcf_survey_scan(survey, table, (pcf_survey_columns){&column, 1}, try_value, &job);
    pcf_feature_free(&job.feature);
    pcf_feature_notes_free(&job.notes);
    if (status == PCF_OK)
        conclude(table, &job);
    return status;
}

static bool is_among(const char *name, const char *const *names)
{
    while (*names && strcmp(name, *names) != 0)
        names++;
    return *names != NULL;
}

static bool is_bookkeeping(const pcf_survey_table *table, const char *name)
{
    static const char *const of_kml[] = {"tessellate", "extrude",      "visibility", "drawOrder",
                                         "icon",       "altitudeMode", NULL};
    static const char *const of_dxf[] = {"SubClasses", "PaperSpace", NULL};
    const char *original = pcf_entity_shape_column(table->entity);
    return (pcf_entity_lists(table->entity, "tessellate") && is_among(name, of_kml)) ||
           (is_drawing(table) && is_among(name, of_dxf)) ||
           (original && strcmp(name, original) == 0 && strcmp(name, table->drawing.column->name) != 0);
}

static void drop_columns(pcf_survey_table *table, bool (*is_dropped)(const pcf_survey_table *, const char *))
{
    size_t kept = 0;
    for (size_t i = 0; i < table->columns.count; i++)
        if (!is_dropped(table, table->columns.at[i]->name))
            table->columns.at[kept++] = table->columns.at[i];
    table->columns.count = kept;
}

static pcf_status note_serial(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    pcf_survey_column *column = arg;
    const char *dot = row->values[0].type == PCF_TEXT ? strrchr(row->values[0].bytes, '.') : NULL;
    (void)scan;
    *go_on = false;
    column->is_serial = dot && (strcmp(dot, ".0") == 0 || strcmp(dot, ".1") == 0);
    return PCF_OK;
}

typedef struct measuring {
    pcf_survey_size size;
    bool is_usable;
} measuring;

static pcf_status note_size(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    measuring *job = arg;
    pcf_value size = {0};
    bool ambiguous = false;
    *go_on = job->is_usable = !pcf_scan_convert(&size, &ambiguous, scan, 0, &row->values[0], PCF_TO_REAL) &&
                              size.type == PCF_REAL && size.real > 0;
    job->size.largest = job->is_usable ? fmax(job->size.largest, size.real) : 0;
    return PCF_OK;
}

/* The first column with one of those names in which every row has a size. */
static pcf_status find_size(pcf_survey_size *out, pcf_survey *survey, const pcf_survey_table *table,
                            const char *const *names)
{
    for (size_t i = 0; i < table->columns.count && !out->name; i++) {
        pcf_survey_column *column = table->columns.at[i];
        measuring job = {{column->name}};
        for (const char *const *name = names; *name; name++)
            if (pcf_same_name(column->name, *name))
                PCF_TRY(pcf_survey_scan(survey, table, (pcf_survey_columns){&column, 1}, note_size, &job));
        if (job.is_usable)
            *out = job.size;
    }
    return PCF_OK;
}

/* The column stays among the others, since rows that differ in it are not the same. */
static pcf_status settle_map(pcf_survey *survey, pcf_survey_table *table)
{
    static const char *const diameters[] = {"diameter",    "diam",    "dia",    "dn",          "diameter_m",
                                            "diameter_mm", "diam_mm", "dia_mm", "diameter_in", "diam_in",
                                            "dn_mm",       "diam_m",  "dia_m",  "dia_in",      NULL};
    static const char *const heights[] = {"height", "height_m", NULL};
    static const char *handle[] = {"EntityHandle"};
    table->drawing.column->is_unmappable = true;
    drop_columns(table, is_bookkeeping);
    if (is_drawing(table))
        table->declared.primary_key = (pcf_names){handle, 1};
    for (size_t i = 0; i < table->columns.count; i++)
        if (strcmp(table->columns.at[i]->name, "gml_id") == 0)
            PCF_TRY(pcf_survey_scan(survey, table, (pcf_survey_columns){&table->columns.at[i], 1}, note_serial,
                                    table->columns.at[i]));
    PCF_TRY(find_size(&table->drawing.diameter, survey, table, diameters));
    return find_size(&table->drawing.height, survey, table, heights);
}

pcf_status pcf_survey_find_features(pcf_survey *survey)
{
    for (size_t t = 0; t < survey->tables.count; t++) {
        pcf_survey_table *table = survey->tables.at[t];
        for (int is_named = 1; is_named >= 0; is_named--)
            for (size_t i = 0; i < table->columns.count && !table->drawing.column; i++)
                if (pcf_same_name(table->columns.at[i]->name, "geometry") == is_named &&
                    pcf_entity_may_hold_shapes(table->entity, table->columns.at[i]->name))
                    PCF_TRY(try_column(survey, table, table->columns.at[i]));
        if (table->drawing.column)
            PCF_TRY(settle_map(survey, table));
    }
    return PCF_OK;
}

static bool is_needless_number(const pcf_survey_table *table, const char *name)
{
    for (size_t i = 0; i < table->key.count; i++)
        if (table->key.at[i]->name == name)
            return false;
    return strncmp(name, "fid", strlen("fid")) == 0 && pcf_entity_implies(table->entity, name);
}

void pcf_survey_drop_feature_numbers(pcf_survey_table *table)
{
    drop_columns(table, is_needless_number);
}
