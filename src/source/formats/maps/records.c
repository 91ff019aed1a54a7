/* A layer's features as records: the fields, then the shapes, then the feature's number. */
#include "base/read/encoding.h"
#include "base/text.h"
#include "base/value.h"
#include "source/formats/maps/gdal.h"
#include "source/sink.h"

static const char western[] = "windows-1252";

typedef struct reading {
    pcf_gdal_spell *spell;
    pcf_sink *sink;
    pcf_arena arena;
    int field_count, shape_count;
    size_t width;
    pcf_gdal_field *fields;
    pcf_value *values;
    pcf_buf *rooms; /* One for each value. */
    pcf_buf text;
    const char *encoding; /* Of the text that GDAL gives; NULL for UTF-8 where it is valid, and else `western`. */
    bool is_told;         /* That it is `western`; or there is no need to. */
} reading;

/* The language byte of a .dbf file is 87 for "the system's", which GDAL calls ISO-8859-1. */
static void choose_encoding(reading *job, OGRLayerH layer)
{
    const pcf_map *map = job->spell->map;
    if (!map->has_raw_text)
        return;
    const char *language = pcf_gdal.GDALGetMetadataItem(layer, "ENCODING_FROM_LDID", "SHAPEFILE");
    job->is_told = pcf_same_name(language, "ISO-8859-1");
    job->encoding = map->encoding ? map->encoding : map->connection->settings->encoding;
    if (!job->encoding && language && !job->is_told && pcf_encoding_is_known(language))
        job->encoding = language;
}

static bool is_ascii(const pcf_value *text)
{
    for (size_t i = 0; i < text->size; i++)
        if (text->bytes[i] & 0x80)
            return false;
    return true;
}

/* Writers cut text to the width of its field, even within a character. */
static bool is_cut_within(const pcf_value *text, size_t valid)
{
    size_t rest = text->size - valid;
    unsigned char first = (unsigned char)text->bytes[valid];
    for (size_t i = 1; i < rest; i++)
        if ((text->bytes[valid + i] & 0xC0) != 0x80)
            return false;
    return first >= 0xC2 && rest < (first >= 0xF0 ? 4U : first >= 0xE0 ? 3U : 2U);
}

static pcf_status decode(pcf_value *text, reading *job, pcf_buf *room, const pcf_place *place, pcf_diags *diags)
{
    size_t valid = pcf_utf8_valid_prefix(text->bytes, text->size);
    bool is_utf8 = job->encoding && pcf_encoding_is_utf8(job->encoding);
    if ((!job->encoding && valid == text->size) || (is_utf8 && (valid == text->size || is_cut_within(text, valid)))) {
        text->size = valid;
        return PCF_OK;
    }
    const char *encoding = job->encoding ? job->encoding : western;
    pcf_buf_clear(&job->text);
    if (!pcf_decode_text(&job->text, encoding, text->bytes, text->size)) {
        pcf_error(diags, PCF_DIAG_BAD_ENCODING, place, "the text is not valid %s", encoding);
        pcf_hint(diags, "for a Shapefile, write the encoding in the .cpg file, or set the loader's 'encoding'");
        return PCF_ERR_SOURCE;
    }
    if (!job->encoding && !job->is_told) {
        pcf_warn(diags, PCF_DIAG_ASSUMED_ENCODING, place, "the text is not UTF-8, so it is read as %s", western);
        pcf_hint(diags, "for a Shapefile, set the loader's 'encoding' to this encoding if it is correct, or to the "
                        "file's real encoding");
        job->is_told = true;
    }
    pcf_buf decoded = job->text;
    job->text = *room;
    *room = decoded;
    *text = pcf_buf_value(room);
    return PCF_OK;
}

/* Add the next attribute. A name that is taken, or that the first shape is to have, gets a number. */
static pcf_status add_attribute(pcf_attribute **out, reading *job, const char *name, pcf_diags *diags)
{
    pcf_table *table = &job->sink->table;
    bool is_before_shape = job->shape_count > 0 && table->attributes.count < (size_t)job->field_count;
    const char *free_name = name;
    for (int number = 2;
         free_name && (pcf_table_find(table, free_name) || (is_before_shape && pcf_same_name(free_name, "geometry")));
         number++)
        free_name = pcf_arena_printf(&job->arena, "%s_%d", name, number);
    size_t index = 0;
    PCF_TRY(free_name ? pcf_sink_attribute(&index, job->sink, free_name, strlen(free_name), diags) : pcf_nomem(diags));
    *out = table->attributes.at[index];
    return PCF_OK;
}

static pcf_status add_field(reading *job, OGRFieldDefnH definition, int index, pcf_diags *diags)
{
    pcf_gdal_field field = {pcf_gdal.OGR_Fld_GetType(definition), pcf_gdal.OGR_Fld_GetSubType(definition)};
    pcf_value name = pcf_text(pcf_gdal.OGR_Fld_GetNameRef(definition));
    pcf_place place = pcf_sink_place(job->sink, 0);
    pcf_attribute *attribute = NULL;
    if (!is_ascii(&name))
        PCF_TRY(decode(&name, job, &job->rooms[index], &place, diags));
    const char *whole = pcf_arena_copy(&job->arena, name.bytes, name.size);
    PCF_TRY(whole ? add_attribute(&attribute, job, whole, diags) : pcf_nomem(diags));
    job->fields[index] = field;
    if (!job->spell->map->kind->is_untyped || field.type != OFTString)
        attribute->declared = pcf_gdal_declared_type(field);
    return PCF_OK;
}

/* A CRS that cannot be read is as none, for the connector may give one. */
static pcf_status add_shape(reading *job, OGRGeomFieldDefnH definition, int index, pcf_diags *diags)
{
    pcf_table *table = &job->sink->table;
    pcf_attribute *attribute = NULL;
    PCF_TRY(add_attribute(&attribute, job, index == 0 ? "geometry" : pcf_gdal.OGR_GFld_GetNameRef(definition), diags));
    attribute->declared = PCF_DECLARED_BINARY;
    pcf_gdal_spell before = *job->spell;
    pcf_buf_clear(&job->text);
    pcf_gdal_write_crs(&job->text, pcf_gdal.OGR_GFld_GetSpatialRef(definition));
    *job->spell = before;
    attribute->crs = pcf_arena_strdup(&table->arena, pcf_buf_text(&job->text));
    if (index == 0) {
        table->crs = attribute->crs;
        table->shape_column = attribute->name;
    }
    return attribute->crs && !job->text.failed ? PCF_OK : pcf_nomem(diags);
}

static pcf_status add_attributes(reading *job, OGRLayerH layer, pcf_diags *diags)
{
    OGRFeatureDefnH definition = pcf_gdal.OGR_L_GetLayerDefn(layer);
    job->field_count = pcf_gdal.OGR_FD_GetFieldCount(definition);
    job->shape_count = pcf_gdal.OGR_FD_GetGeomFieldCount(definition);
    size_t width = (size_t)job->field_count + (size_t)job->shape_count + 1;
    job->fields = PCF_NEW_ARRAY(&job->arena, pcf_gdal_field, width);
    job->values = PCF_NEW_ARRAY(&job->arena, pcf_value, width);
    job->rooms = PCF_NEW_ARRAY(&job->arena, pcf_buf, width);
    if (!job->fields || !job->values || !job->rooms)
        return pcf_nomem(diags);
    job->width = width;
    for (int i = 0; i < job->field_count; i++)
        PCF_TRY(add_field(job, pcf_gdal.OGR_FD_GetFieldDefn(definition, i), i, diags));
    for (int i = 0; i < job->shape_count; i++)
        PCF_TRY(add_shape(job, pcf_gdal.OGR_FD_GetGeomFieldDefn(definition, i), i, diags));
    const char *id = pcf_gdal.OGR_L_GetFIDColumn(layer);
    pcf_attribute *attribute = NULL;
    PCF_TRY(add_attribute(&attribute, job, id[0] ? id : "fid", diags));
    attribute->declared = PCF_DECLARED_LONG;
    attribute->is_implied = !id[0];
    return PCF_OK;
}

static pcf_status take_field(reading *job, OGRFeatureH feature, int index, int64_t number, pcf_diags *diags)
{
    pcf_value *value = &job->values[index];
    *value = pcf_gdal.OGR_F_IsFieldSetAndNotNull(feature, index)
                 ? pcf_gdal_value(&job->rooms[index], pcf_gdal.OGR_F_GetRawFieldRef(feature, index), job->fields[index])
                 : pcf_null();
    if (value->type != PCF_TEXT || is_ascii(value))
        return PCF_OK;
    pcf_place place = pcf_sink_place(job->sink, number);
    place.attribute = job->sink->table.attributes.at[index]->name;
    return decode(value, job, &job->rooms[index], &place, diags);
}

static pcf_status take_feature(void *arg, OGRFeatureH feature, int64_t number, pcf_diags *diags)
{
    reading *job = arg;
    for (size_t i = 0; i < job->width; i++)
        pcf_buf_clear(&job->rooms[i]);
    for (int i = 0; i < job->field_count; i++)
        PCF_TRY(take_field(job, feature, i, number, diags));
    for (int i = 0; i < job->shape_count; i++) {
        OGRGeometryH shape = pcf_gdal.OGR_F_GetGeomFieldRef(feature, i);
        pcf_buf *room = &job->rooms[job->field_count + i];
        if (shape && !pcf_gdal.OGR_G_IsEmpty(shape))
            pcf_gdal_write_shape(room, shape, job->spell->map->kind->always_has_z);
        job->values[job->field_count + i] = room->size > 0 ? pcf_bytes(PCF_BLOB, room->data, room->size) : pcf_null();
    }
    job->values[job->width - 1] = pcf_int(pcf_gdal.OGR_F_GetFID(feature));
    for (size_t i = 0; i < job->width; i++)
        if (job->rooms[i].failed)
            return pcf_nomem(diags);
    return pcf_sink_record(job->sink, number, job->values, job->width, diags);
}

pcf_status pcf_gdal_read_records(pcf_gdal_spell *spell, OGRLayerH layer, pcf_sink *sink, pcf_diags *diags)
{
    reading job = {spell, sink};
    sink->table.untyped = spell->map->kind->is_untyped;
    choose_encoding(&job, layer);
    pcf_status status = add_attributes(&job, layer, diags);
    if (status == PCF_OK)
        status = pcf_gdal_each_feature(spell, layer, (pcf_layer_reader){take_feature, &job}, diags);
    for (size_t i = 0; i < job.width; i++)
        pcf_buf_free(&job.rooms[i]);
    pcf_buf_free(&job.text);
    pcf_arena_free(&job.arena);
    return status;
}
