/* Well-known binary, with ISO's codes for z and m or PostGIS's flags, and the header that a GeoPackage puts first. */
#include "geo/crs_name.h"
#include "geo/forms/types.h"

static const uint32_t HAS_Z = 0x80000000, HAS_M = 0x40000000, HAS_SRID = 0x20000000;
enum { ISO_STEP = 1000, ISO_Z = 1, ISO_M = 2 };
/* A GeoPackage numbers its own systems; by custom, those below this are EPSG's. */
enum { FIRST_PRIVATE_SRS = 32768 };

typedef struct cursor {
    pcf_feature_reading *reading;
    const unsigned char *bytes;
    size_t size, at;
} cursor;

typedef struct header {
    const pcf_wk_type *type;
    bool is_little_endian, has_z, has_m;
} header;

static bool skip(cursor *in, size_t size)
{
    bool is_there = in->size - in->at >= size;
    if (is_there)
        in->at += size;
    return is_there || pcf_reading_require(in->reading, false, in->size, "the data is incomplete");
}

static uint64_t take(cursor *in, size_t size, bool is_little_endian)
{
    const unsigned char *bytes = in->bytes + in->at;
    uint64_t bits = 0;
    if (skip(in, size))
        for (size_t i = 0; i < size; i++)
            bits = bits << 8 | bytes[is_little_endian ? size - 1 - i : i];
    return bits;
}

static double take_real(cursor *in, const header *head)
{
    uint64_t bits = take(in, sizeof bits, head->is_little_endian);
    double real = 0;
    memcpy(&real, &bits, sizeof real);
    return real;
}

static header take_header(cursor *in)
{
    uint64_t order = take(in, 1, true);
    pcf_reading_require(in->reading, order <= 1, in->at - 1, "a byte order of 0 or 1 is expected");
    uint32_t code = (uint32_t)take(in, 4, order);
    uint32_t iso = code & ~(HAS_Z | HAS_M | HAS_SRID);
    uint32_t extras = iso / ISO_STEP;
    if (code & HAS_SRID)
        pcf_crs_name_of_number(&in->reading->notes->crs, (int32_t)take(in, 4, order));
    return (header){.type = extras <= (ISO_Z | ISO_M) ? pcf_wk_type_of_code(iso % ISO_STEP) : NULL,
                    .is_little_endian = order,
                    .has_z = (code & HAS_Z) || (extras & ISO_Z),
                    .has_m = (code & HAS_M) || (extras & ISO_M)};
}

static void take_vertex(cursor *in, const header *head, size_t index)
{
    size_t start = in->at;
    pcf_xyz vertex = pcf_xyz_of(0, 0, NAN);
    for (int axis = 0; axis < 2 + head->has_z; axis++)
        vertex.at[axis] = take_real(in, head);
    skip(in, head->has_m ? sizeof(double) : 0);
    pcf_wk_add(in->reading, head->type, index, vertex, start);
}

static void take_geometry(cursor *in, pcf_wk_content within, int depth);

static void take_content(cursor *in, const header *head, pcf_wk_content within, int depth)
{
    const pcf_wk_type *type = head->type;
    size_t count = type->content == PCF_WK_VERTEX ? 1 : take(in, 4, head->is_little_endian);
    for (size_t i = 0; i < count && pcf_reading_ok(in->reading); i++) {
        if (type->content <= PCF_WK_ARCS) {
            take_vertex(in, head, i);
        } else if (type->has_bare_rings) {
            header ring = *head;
            ring.type = pcf_wk_type_of_code(type->member);
            take_content(in, &ring, type->content, depth + 1);
        } else {
            take_geometry(in, type->content, depth + 1);
        }
    }
    pcf_wk_end(in->reading, type, within, count, in->at);
}

static void take_geometry(cursor *in, pcf_wk_content within, int depth)
{
    size_t start = in->at;
    header head = take_header(in);
    if (pcf_wk_begin(in->reading, head.type, within, depth, start + 1) && head.type)
        take_content(in, &head, within, depth);
}

static void take_geopackage_header(cursor *in)
{
    static const size_t envelope_reals[] = {0, 4, 6, 6, 8};
    enum { LITTLE_ENDIAN_FLAG = 1, EXTENDED_FLAG = 32 };
    in->reading->form = "a GeoPackage geometry";
    skip(in, strlen("GP") + 1);
    uint64_t flags = take(in, 1, true);
    size_t envelope = flags >> 1 & 7;
    if (!pcf_reading_require(in->reading, envelope < PCF_COUNT(envelope_reals) && !(flags & EXTENDED_FLAG), in->at - 1,
                             "the flags in the header are not standard"))
        return;
    int32_t srs = (int32_t)take(in, 4, flags & LITTLE_ENDIAN_FLAG);
    pcf_crs_name_of_number(&in->reading->notes->likely_crs, srs < FIRST_PRIVATE_SRS ? srs : 0);
    skip(in, envelope_reals[envelope] * sizeof(double));
}

void pcf_read_wkb(pcf_feature_reading *reading, const unsigned char *bytes, size_t size)
{
    cursor in = {reading, bytes, size, 0};
    reading->form = "WKB";
    reading->unit = "byte";
    if (size >= 2 && memcmp(bytes, "GP", 2) == 0)
        take_geopackage_header(&in);
    take_geometry(&in, PCF_WK_PARTS, 0);
    pcf_reading_require(reading, in.at == size, in.at, "there is more data after the geometry");
}
