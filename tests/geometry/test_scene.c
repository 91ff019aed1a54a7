/* The extents, location and default view, through the history of an iModel. */
#include "geometry/things.h"
#include "imodel/db.h"
#include "imodel/geometry/location.h"
#include "imodel/geometry/scene.h"

#define CUBE(id, x) "{'id': '" id "', 'shape': 'cube', 'height': 1, 'x': " x "}"
#define NO_SHAPE "{'id': 'a'}"
#define IS_A(name) "ECClassId=(SELECT Id FROM ec_Class WHERE Name='" name "')"
#define VIEW "(SELECT min(Id) FROM bis_Element WHERE " IS_A("SpatialViewDefinition") ")"

static const char *extents(const char *imodel)
{
    return sql(imodel, "SELECT StrData FROM be_Prop WHERE Namespace='dgn_Db' AND Name='Extents'");
}

/* Every number of the view's definition that is not an id. */
static const char *camera(const char *imodel)
{
    const char *columns = sql(imodel, "SELECT group_concat(c.Name) FROM ec_PropertyMap m"
                                      " JOIN ec_PropertyPath p ON p.Id=m.PropertyPathId"
                                      " JOIN ec_Column c ON c.Id=m.ColumnId JOIN ec_Class k ON k.Id=m.ClassId"
                                      " WHERE k.Name='SpatialViewDefinition' AND p.AccessString GLOB '*.[XYZ]'");
    return sql(imodel, "SELECT %s FROM bis_DefinitionElement WHERE ElementId=" VIEW, columns);
}

static const char *scene(const char *imodel)
{
    const char *rest = sql(imodel, "SELECT Name FROM be_Prop WHERE Namespace IN ('pcf_Scene','dgn_View')"
                                   " UNION ALL SELECT CodeValue FROM bis_Element WHERE CodeValue LIKE 'Overview%%'"
                                   " UNION ALL SELECT e.CodeValue FROM bis_Element e, bis_ModelSelectorRefersToModels"
                                   " WHERE e.Id=TargetId");
    return test_format("%s\n%s\n%s", extents(imodel), camera(imodel), rest);
}

/* Cubes a metre apart along x, from `first` on. */
static const char *cubes(int first, int count)
{
    pcf_buf rows = {0};
    for (int i = first; i < first + count; i++)
        pcf_buf_printf(&rows, "%s" CUBE("c%d", "%d"), i > first ? "," : "", i, i);
    const char *text = test_format("%s", pcf_buf_text(&rows));
    pcf_buf_free(&rows);
    return text;
}

/* Change the file as another program would. */
static void meddle(const char *statements)
{
    pcf_imodel *imodel = NULL;
    assert_ok(pcf_imodel_open(&imodel, THINGS, &(pcf_open_options){.mode = PCF_OPEN_WRITE}, diags));
    assert_ok(pcf_db_exec(imodel, diags, "%s", statements));
    assert_ok(pcf_imodel_commit(imodel, diags));
    pcf_imodel_close(imodel);
}

START_TEST(the_extents_are_the_content_and_the_view_has_its_model_and_category)
{
    sync_things(THINGS, CUBE("a", "-2") "," CUBE("b", "5"));
    ck_assert_str_eq(extents(THINGS), "{\"low\":[-2,0,0],\"high\":[6,1,1]}");
    ck_assert_str_eq(sql(THINGS, "SELECT count(*) FROM bis_Element e JOIN bis_GeometricElement3d g ON g.ElementId=e.Id"
                                 " JOIN bis_ModelSelectorRefersToModels m ON m.TargetId=e.ModelId"
                                 " JOIN bis_ElementRefersToElements c ON c.TargetId=g.CategoryId"),
                     "2");
}
END_TEST

static const struct {
    const char *before, *after;
} histories[] = {
    {CUBE("a", "0"), CUBE("a", "70") "," CUBE("b", "-9")},
    {CUBE("a", "0") "," CUBE("b", "70"), CUBE("a", "0")},
    {NO_SHAPE, CUBE("a", "3")},
    {CUBE("a", "3") "," CUBE("b", "70"), NO_SHAPE},
};

START_TEST(the_scene_is_that_of_a_first_sync_whatever_came_before)
{
    sync_things(THINGS, histories[_i].before);
    const char *before = scene(THINGS);
    sync_things(THINGS, histories[_i].after);
    sync_things("first.bim", histories[_i].after);
    ck_assert_str_ne(scene(THINGS), before);
    ck_assert_str_eq(scene(THINGS), scene("first.bim"));
}
END_TEST

START_TEST(the_extents_shrink_in_an_index_of_several_levels)
{
    sync_things(THINGS, cubes(0, 4000));
    ck_assert_str_eq(extents(THINGS), "{\"low\":[0,0,0],\"high\":[4000,1,1]}");
    sync_things(THINGS, cubes(7, 3900));
    ck_assert_str_eq(extents(THINGS), "{\"low\":[7,0,0],\"high\":[3907,1,1]}");
}
END_TEST

START_TEST(extents_that_someone_chose_only_grow)
{
    static const char chosen[] = "{\"low\":[-500,-500,-5],\"high\":[5,500,90]}";
    sync_things(THINGS, CUBE("a", "-900"));
    meddle(test_format("UPDATE be_Prop SET StrData='%s' WHERE Name='Extents'", chosen));
    sync_things(THINGS, CUBE("a", "20"));
    ck_assert_str_eq(extents(THINGS), "{\"low\":[-500,-500,-5],\"high\":[21,500,90]}");
    sync_things(THINGS, NO_SHAPE);
    ck_assert_str_eq(extents(THINGS), chosen);
}
END_TEST

static const char *const edits[] = {
    "UPDATE bis_Element SET UserLabel='Mine', LastMod=LastMod+1 WHERE Id=" VIEW,
    "UPDATE bis_Element SET JsonProperties='{}', LastMod=LastMod+1 WHERE " IS_A("DisplayStyle3d"),
    "UPDATE bis_Element SET LastMod=LastMod+1 WHERE " IS_A("CategorySelector"),
    "UPDATE bis_DefinitionElement SET js7=js7+1 WHERE ElementId=" VIEW,
    "INSERT INTO bis_ElementRefersToElements(Id,ECClassId,SourceId,TargetId)"
    " SELECT 9999,Id,1," VIEW " FROM ec_Class WHERE Name='ElementGroupsMembers'",
};

START_TEST(a_view_that_someone_edited_is_left_alone)
{
    sync_things(THINGS, CUBE("a", "0"));
    meddle(edits[_i]);
    const char *theirs = camera(THINGS);
    sync_things(THINGS, CUBE("a", "50"));
    ck_assert_str_eq(extents(THINGS), "{\"low\":[50,0,0],\"high\":[51,1,1]}");
    ck_assert_str_eq(camera(THINGS), theirs);
    sync_things(THINGS, NO_SHAPE);
    ck_assert_str_eq(camera(THINGS), theirs);
    ck_assert_str_eq(sql(THINGS, "SELECT count(*) FROM bis_Element WHERE CodeValue LIKE 'Overview%%'"), "4");
}
END_TEST

START_TEST(a_deleted_view_comes_back_beside_what_is_left_of_it)
{
    sync_things(THINGS, CUBE("a", "0"));
    meddle("DELETE FROM bis_Element WHERE Id=" VIEW);
    sync_things(THINGS, CUBE("a", "50"));
    sync_things("first.bim", CUBE("a", "50"));
    ck_assert_str_eq(camera(THINGS), camera("first.bim"));
    ck_assert_str_eq(sql(THINGS, "SELECT CodeValue FROM bis_Element WHERE " IS_A("ModelSelector") " ORDER BY Id"),
                     "Overview\nOverview 2");
}
END_TEST

START_TEST(a_few_outliers_are_named)
{
    const char *warnings =
        sync_things(THINGS, test_format("%s," CUBE("far-east", "90000") "," CUBE("far-west", "-7000"), cubes(0, 30)));
    assert_contains(warnings, "2 distant elements increase");
    assert_contains(warnings, "far-east");
    assert_contains(warnings, "far-west");
}
END_TEST

START_TEST(one_outlier_is_found_among_more_than_are_sampled)
{
    assert_contains(sync_things(THINGS, test_format("%s," CUBE("lost", "4e6") ",%s", cubes(0, 701), cubes(701, 700))),
                    "lost");
}
END_TEST

START_TEST(two_sites_far_apart_are_no_outliers)
{
    ck_assert_ptr_null(strstr(sync_things(THINGS, test_format("%s,%s", cubes(0, 20), cubes(90000, 8))), "outliers"));
}
END_TEST

START_TEST(the_location_is_written_once_and_a_move_gets_a_warning)
{
    sync_things(THINGS, CUBE("a", "0"));
    ck_assert_str_eq(sql(THINGS, "SELECT StrData->'globalOrigin' IS NOT NULL, StrData->'$.ecefLocation.orientation',"
                                 " round(StrData->>'$.ecefLocation.origin[0]', 3) FROM be_Prop WHERE Name='Units'"),
                     "1|{\"yaw\":15,\"pitch\":0,\"roll\":50}|1266345.736");
    pcf_imodel *imodel = NULL;
    assert_ok(pcf_imodel_open(&imodel, THINGS, &(pcf_open_options){.mode = PCF_OPEN_WRITE}, diags));
    int changes = sqlite3_total_changes(pcf_imodel_db(imodel));
    assert_ok(pcf_location_write(imodel, &(pcf_geolocation){40, -75, 100}, diags));
    assert_ok(pcf_scene_refresh(imodel, NULL, NULL, diags));
    ck_assert_int_eq(sqlite3_total_changes(pcf_imodel_db(imodel)), changes);
    ck_assert_uint_eq(pcf_diags_count(diags), 0);
    assert_ok(pcf_location_write(imodel, &(pcf_geolocation){40, -75, 100.01}, diags));
    assert_ok(pcf_imodel_commit(imodel, diags));
    pcf_imodel_close(imodel);
    assert_contains(sync_things(THINGS, CUBE("a", "0")), "location-moved");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("scene");
    TCase *tcase = test_case(suite, "scene");
    tcase_add_test(tcase, the_extents_are_the_content_and_the_view_has_its_model_and_category);
    tcase_add_loop_test(tcase, the_scene_is_that_of_a_first_sync_whatever_came_before, 0, PCF_COUNT(histories));
    tcase_add_test(tcase, the_extents_shrink_in_an_index_of_several_levels);
    tcase_add_test(tcase, extents_that_someone_chose_only_grow);
    tcase_add_loop_test(tcase, a_view_that_someone_edited_is_left_alone, 0, PCF_COUNT(edits));
    tcase_add_test(tcase, a_deleted_view_comes_back_beside_what_is_left_of_it);
    tcase_add_test(tcase, a_few_outliers_are_named);
    tcase_add_test(tcase, one_outlier_is_found_among_more_than_are_sampled);
    tcase_add_test(tcase, two_sites_far_apart_are_no_outliers);
    tcase_add_test(tcase, the_location_is_written_once_and_a_move_gets_a_warning);
    return suite;
}
