/* Small iModels to query. */
#include "ecsql/works.h"

#include "base/date.h"
#include "ec/read/load.h"
#include "imodel/writer.h"

enum { MAX_FIELDS = 32 };

pcf_imodel *works_create(const char *path, const char *schema_file)
{
    pcf_imodel *imodel = NULL;
    assert_ok(pcf_imodel_open(&imodel, path, &(pcf_open_options){.mode = PCF_OPEN_WRITE, .create = true}, diags));
    pcf_ec_set *set = pcf_ec_set_new();
    pcf_ec_schema *schema = NULL;
    assert_ok(pcf_ec_load_file(&schema, set, project_path(test_format("tests/ecsql/%s", schema_file)), NULL, diags));
    pcf_ec_changes changes = {0};
    assert_ok(pcf_imodel_import(imodel, (const pcf_ec_schema *[]){schema}, 1, &changes, diags));
    pcf_arena_free(&changes.arena);
    pcf_ec_set_free(set);
    clear_diags();
    return imodel;
}

pcf_value works_class(const pcf_imodel *imodel, const char *class_name)
{
    const pcf_ec_class *cls = pcf_imodel_class_named(imodel, class_name);
    ck_assert_ptr_nonnull(cls);
    return pcf_int(cls->item.id);
}

void works_add_fields(pcf_imodel *imodel, const char *class_name, int64_t id, const works_field *fields)
{
    static const char *const required[] = {"Model.Id", "CodeSpec.Id", "CodeScope.Id", "Category.Id", "InSpatialIndex"};
    const pcf_ec_class *cls = pcf_imodel_class_named(imodel, class_name);
    const pcf_class_map *map = NULL;
    assert_ok(pcf_class_map_get(&map, imodel, cls, diags));

    const char *access[MAX_FIELDS];
    pcf_value values[MAX_FIELDS];
    size_t count = 0;
    for (size_t i = 0; i < PCF_COUNT(required); i++) {
        access[count] = required[i];
        values[count] = pcf_int(1);
        count += pcf_class_map_column(map, required[i]) != NULL;
    }
    for (; fields->access && count < MAX_FIELDS; fields++, count++) {
        access[count] = fields->access;
        values[count] = fields->value;
    }
    pcf_writer *writer = NULL;
    assert_ok(pcf_writer_new(&writer, imodel, cls, access, count, count, diags));
    assert_ok(pcf_writer_insert(writer, id, values, diags));
    pcf_writer_free(writer);
}

static pcf_value date(const char *iso)
{
    int64_t ms = 0;
    ck_assert(pcf_date_parse(&ms, iso, strlen(iso)));
    return pcf_real(pcf_date_to_julian(ms));
}

static void add_pumps(pcf_imodel *imodel)
{
    pcf_value services = works_class(imodel, "wk.CrewServicesDevices");
    works_add(imodel, "wk.Pump", WORKS_P1, {"CodeValue", pcf_text("P1")}, {"Power", pcf_real(1500.5)},
              {"Active", pcf_bool(true)}, {"Installed", date("2020-02-03T04:05:06.789")}, {"Tag", pcf_text("T-1")},
              {"Crew.Id", pcf_int(WORKS_DAY)}, {"Crew.RelECClassId", services}, {"Inlet.X", pcf_real(1)},
              {"Inlet.Y", pcf_real(2)}, {"Inlet.Z", pcf_real(3.5)}, {"Photo", pcf_bytes(PCF_BLOB, "\x01\xff", 2)},
              {"FederationGuid", pcf_bytes(PCF_BLOB, "0123456789abcdef", 16)}, {"Plate.Serial", pcf_int(INT64_MAX)},
              {"Plate.Maker.OnCall", pcf_bool(false)}, {"Plate.Marks", pcf_text("[\"CE\"]")},
              {"Owners", pcf_text("[{\"Name\":\"Mill\",\"Since\":2451943.5},{}]")});
    works_add(imodel, "wk.Pump", WORKS_P2, {"CodeValue", pcf_text("p2")}, {"Power", pcf_real(90)},
              {"Active", pcf_bool(false)}, {"Spare.Id", pcf_int(WORKS_P1)}, {"Medium", pcf_text("it's air")});
    works_add(imodel, "wk.BigPump", WORKS_P3, {"CodeValue", pcf_text("P3")}, {"Power", pcf_real(9000)},
              {"Crew.Id", pcf_int(WORKS_DAY)}, {"Crew.RelECClassId", services}, {"Remark", pcf_text("overflow")});
}

pcf_imodel *works_open(const char *path)
{
    pcf_imodel *imodel = works_create(path, "Works.ecschema.xml");
    works_add(imodel, "wk.Crew", WORKS_DAY, {"CodeValue", pcf_text("Day")}, {"Tag", pcf_text("C-1")});
    works_add(imodel, "wk.Crew", WORKS_NIGHT, {"CodeValue", pcf_text("Night")});
    add_pumps(imodel);
    works_add(imodel, "wk.Valve", WORKS_V1, {"CodeValue", pcf_text("V1")}, {"Bore", pcf_int(50)},
              {"Due", date("2024-02-29")}, {"Opens", date("2000-01-01T06:30")}, {"Parent.Id", pcf_int(WORKS_P1)},
              {"Parent.RelECClassId", works_class(imodel, "bis.PhysicalElementAssemblesElements")});
    works_add(imodel, "wk.TaggedValve", WORKS_V2, {"CodeValue", pcf_text("V2")}, {"Tag", pcf_text("T-9")});
    works_add(imodel, "wk.PumpFeedsValves", 0x30, {"SourceECInstanceId", pcf_int(WORKS_P3)},
              {"TargetECInstanceId", pcf_int(WORKS_V1)}, {"Flow", pcf_real(4)});
    return imodel;
}

const char *works_rest(pcf_query *query)
{
    pcf_buf text = {0};
    for (bool has_row = true, first = true; has_row; first = false) {
        assert_ok(pcf_query_step(&has_row, query, diags));
        for (size_t i = 0; has_row && i < pcf_query_column_count(query); i++) {
            const char *row_start = first ? "" : "\n";
            pcf_buf_printf(&text, "%s%s", i ? "|" : row_start, pcf_query_text(query, i).bytes);
        }
    }
    const char *rows = test_format("%s", pcf_buf_text(&text));
    pcf_buf_free(&text);
    return rows;
}

const char *works_rows(pcf_imodel *imodel, const char *ecsql)
{
    pcf_query *query = NULL;
    assert_ok(pcf_ecsql_prepare(&query, imodel, ecsql, diags));
    const char *rows = works_rest(query);
    pcf_query_close(query);
    return rows;
}

const char *works_repeat(const char *start, const char *piece, int count, const char *end)
{
    pcf_buf text = {0};
    for (int i = 0; i < count; i++)
        pcf_buf_printf(&text, piece, i);
    const char *joined = test_format("%s%s%s", start, pcf_buf_text(&text), end);
    pcf_buf_free(&text);
    return joined;
}
