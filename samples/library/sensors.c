/* A program that feeds libpcf from a loader of its own, and then queries the iModel.
 *
 *   cc sensors.c $(pkg-config --cflags --libs pcf) -o sensors
 *   ./sensors sensors.yaml sensors.bim */
#include <stdio.h>
#include <string.h>

#include <pcf/pcf.h>

static const struct {
    const char *serial;
    double celsius;
} readings[] = {{"T-100", 18.5}, {"T-101", 23.25}, {"T-102", 21}};

static const char *entity_name(void *state, size_t index)
{
    (void)state;
    return index == 0 ? "sensor" : NULL;
}

static pcf_status read_sensors(void *state, const char *entity, pcf_loader *loader)
{
    static const char *const names[] = {"serial", "celsius"};
    (void)state, (void)entity;
    pcf_status status = PCF_OK;
    for (size_t i = 0; status == PCF_OK && i < sizeof readings / sizeof readings[0]; i++) {
        const pcf_value row[] = {{.type = PCF_TEXT, .bytes = readings[i].serial, .size = strlen(readings[i].serial)},
                                 {.type = PCF_REAL, .real = readings[i].celsius}};
        status = pcf_loader_add_row(loader, names, row, 2);
    }
    return status;
}

static pcf_status sync_sensors(const char *connector_path, const char *imodel, pcf_diags *diags)
{
    const pcf_loader_type loader = {.format = "custom-sensors", .entity = entity_name, .read = read_sensors};
    const pcf_sync_options options = {.job.imodel = imodel, .loader_types = &loader, .loader_type_count = 1};
    pcf_connector *connector = NULL;
    pcf_result *result = NULL;
    pcf_status status = pcf_connector_compile(&connector, connector_path, diags);
    if (status == PCF_OK)
        status = pcf_sync(&result, connector, &options, diags);
    if (status == PCF_OK)
        printf("%lld inserted\n", (long long)result->total.inserted);
    pcf_result_free(result);
    pcf_connector_free(connector);
    return status;
}

static pcf_status print_warmer_than(double celsius, const char *imodel, pcf_diags *diags)
{
    pcf_query *query = NULL;
    pcf_status status = pcf_query_open(&query, imodel, "SELECT UserLabel FROM sens.Sensor WHERE Celsius > ?", diags);
    if (status == PCF_OK)
        status = pcf_query_bind(query, 1, &(pcf_value){.type = PCF_REAL, .real = celsius}, diags);
    for (bool has_row = true; status == PCF_OK && has_row;) {
        status = pcf_query_step(&has_row, query, diags);
        if (status == PCF_OK && has_row)
            printf("%s is warm\n", pcf_query_text(query, 0).bytes);
    }
    pcf_query_close(query);
    return status;
}

int main(int argc, char **argv)
{
    pcf_diags *diags = argc == 3 ? pcf_diags_new() : NULL;
    if (!diags) {
        fputs("usage: sensors CONNECTOR IMODEL\n", stderr);
        return 2;
    }
    pcf_status status = sync_sensors(argv[1], argv[2], diags);
    if (status == PCF_OK)
        status = print_warmer_than(22, argv[2], diags);
    fputs(pcf_diags_text(diags, PCF_WARNING), stderr);
    pcf_diags_free(diags);
    return status == PCF_OK ? 0 : 1;
}
