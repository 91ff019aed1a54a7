/* The report: one HTML page with a plan, the hierarchy and the jobs. */
#include <stdlib.h>

#include "base/file.h"
#include "inspect/report/html.h"
#include "inspect/report/plan.h"

enum { MOST_JOBS = 200, MOST_IN_LEGEND = 60 };

static void write_head(pcf_buf *page, const pcf_tree *tree, const char *file)
{
    /* The policy makes sure of what the page promises: it loads nothing. */
    pcf_buf_puts(page, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                       "<meta http-equiv=\"Content-Security-Policy\""
                       " content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
                       "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    pcf_html_wrap(page, "<title>", file, "</title>\n");
    pcf_buf_printf(page, "<style>\n%s</style>\n</head>\n<body>\n", pcf_html_style);
    pcf_html_wrap(page, "<h1>", file, "</h1>\n<p class=\"note\">");
    pcf_buf_count(page, tree->totals.elements, "element");
    pcf_buf_puts(page, ", ");
    pcf_buf_count(page, tree->totals.models, "model");
    pcf_buf_puts(page, ", ");
    pcf_buf_count(page, tree->totals.aspects, "aspect");
    pcf_buf_puts(page, ", ");
    pcf_buf_count(page, tree->totals.links, "link");
    pcf_buf_puts(page, "</p>\n");
}

static void write_legend(pcf_buf *page, const pcf_plan *plan)
{
    pcf_buf_puts(page, "<style>\n");
    for (size_t i = 0; i < plan->categories.count; i++)
        pcf_buf_printf(page, ".c%zu { color: #%06x; }\n", i, plan->categories.at[i].rgb);
    pcf_buf_puts(page, "</style>\n<div class=\"legend\">\n");
    for (size_t i = 0; i < plan->categories.count && i < MOST_IN_LEGEND; i++) {
        pcf_buf_printf(page, "<label><input type=\"checkbox\" checked value=\"c%zu\"><i class=\"c%zu\"></i>", i, i);
        pcf_html_text(page, plan->categories.at[i].name);
        pcf_buf_puts(page, " <span class=\"note\">(");
        pcf_buf_count(page, plan->categories.at[i].count, NULL);
        pcf_buf_puts(page, ")</span></label>\n");
    }
    if (plan->categories.count > MOST_IN_LEGEND)
        pcf_buf_printf(page, "<span class=\"note\">and %zu more</span>\n", plan->categories.count - MOST_IN_LEGEND);
    pcf_buf_puts(page, "</div>\n");
}

static pcf_status write_plan(pcf_buf *page, pcf_plan *plan, pcf_inspection *in)
{
    PCF_TRY(pcf_plan_read(plan, in));
    pcf_buf_puts(page, "<h2>Plan</h2>\n");
    if (plan->count == 0) {
        pcf_buf_puts(page, "<p class=\"note\">No element has geometry.</p>\n");
        return PCF_OK;
    }
    if (!pcf_plan_find_storeys(plan))
        return pcf_nomem(in->diags);
    write_legend(page, plan);
    PCF_TRY(pcf_plan_draw(page, plan, in));
    if (plan->left_out) {
        pcf_buf_puts(page, "<p>Not drawn: ");
        pcf_buf_count(page, (int64_t)plan->left_out, "element");
        pcf_buf_puts(page, " far away from all other elements.</p>\n");
    }
    pcf_buf_puts(page, "<p class=\"note\">This is the view from above, with y pointing up. Drag to move the plan. "
                       "Double-click or use Ctrl+wheel to zoom. Shift+double-click to see the whole plan.</p>\n");
    return PCF_OK;
}

static void write_label(pcf_buf *page, const pcf_tree_node *node)
{
    const char *kind = pcf_tree_kind_name(node->kind);
    if (node->id) {
        pcf_html_wrap(page, "<b>", node->name, "</b> ");
        pcf_buf_printf(page, "<span class=\"note\">%s", kind);
    } else {
        pcf_buf_count(page, node->count, kind);
        pcf_html_wrap(page, " of ", node->modeled_class, "");
        pcf_buf_puts(page, " <span class=\"note\">");
        pcf_buf_count(page, node->levels, "level");
    }
    if (node->kind != PCF_TREE_SUBJECT) {
        pcf_html_wrap(page, ", ", node->class_name, ", ");
        pcf_buf_count(page, node->elements, "element");
    }
    pcf_buf_puts(page, "</span>");
}

/* The models that every iModel has, and the classes of aspects and links that keep its books. */
static bool is_internal(const pcf_tree_node *node)
{
    static const char *const classes[] = {"BisCore:ExternalSourceAspect", "BisCore:ElementHasLinks",
                                          "BisCore:CategorySelectorRefersToCategories",
                                          "BisCore:ModelSelectorRefersToModels"};
    for (size_t i = 0; i < PCF_COUNT(classes); i++)
        if (strcmp(node->class_name, classes[i]) == 0)
            return true;
    return node->kind == PCF_TREE_MODEL && node->id && node->id <= PCF_DICTIONARY;
}

/* Among a user's data, what only serves it: the model of the loaders' links, and classes such as categories. */
static bool comes_last(const pcf_tree_node *node)
{
    return node->kind == PCF_TREE_CLASS ? strncmp(node->class_name, "BisCore:", strlen("BisCore:")) == 0
                                        : strcmp(node->class_name, "BisCore:LinkModel") == 0;
}

static void write_nodes(pcf_buf *page, const pcf_tree_node *first, bool internal);

static void write_node(pcf_buf *page, const pcf_tree_node *node)
{
    if (node->kind == PCF_TREE_CLASS) {
        pcf_html_wrap(page, "<li>", node->class_name, " <span class=\"note\">");
        pcf_buf_count(page, node->count, NULL);
        pcf_buf_puts(page, "</span></li>\n");
        return;
    }
    pcf_buf_puts(page, "<li><details open><summary>");
    write_label(page, node);
    pcf_buf_puts(page, "</summary><ul>\n");
    write_nodes(page, node->children, false);
    pcf_buf_puts(page, "</ul></details></li>\n");
}

/* Of a node and its siblings, either the internal ones or the others. */
static void write_nodes(pcf_buf *page, const pcf_tree_node *first, bool internal)
{
    for (int last = 0; last <= 1; last++)
        for (const pcf_tree_node *node = first; node; node = node->next)
            if (is_internal(node) == internal && comes_last(node) == last)
                write_node(page, node);
}

static void write_classes(pcf_buf *page, const char *title, const pcf_tree_node *first, bool internal)
{
    while (first && is_internal(first) != internal)
        first = first->next;
    if (!first)
        return;
    pcf_buf_printf(page, "<li><details open><summary><b>%s</b></summary><ul>\n", title);
    write_nodes(page, first, internal);
    pcf_buf_puts(page, "</ul></details></li>\n");
}

static void write_tree(pcf_buf *page, const pcf_tree *tree)
{
    pcf_buf_puts(page, "<h2>Contents</h2>\n<ul class=\"tree\">\n");
    write_node(page, tree->root);
    write_classes(page, "Aspects", tree->aspects, false);
    write_classes(page, "Links", tree->links, false);
    pcf_buf_puts(page, "<li><details><summary><b>Internal data of the iModel</b></summary><ul>\n");
    write_nodes(page, tree->root->children, true);
    write_classes(page, "Aspects", tree->aspects, true);
    write_classes(page, "Links", tree->links, true);
    pcf_buf_puts(page, "</ul></details></li>\n</ul>\n");
}

static void write_job(pcf_buf *page, const pcf_log_job *job)
{
    pcf_buf_puts(page, "<tr><td class=\"number\">");
    pcf_buf_count(page, job->id, NULL);
    pcf_buf_puts(page, "</td><td>");
    pcf_html_wrap(page, "<time>", job->time, "</time>");
    pcf_buf_puts(page, "</td><td>");
    pcf_html_text(page, job->command);
    pcf_html_wrap(page, " ", job->connector, "");
    pcf_html_wrap(page, " ", job->version, "");
    pcf_html_wrap(page, "<br>", job->message, "");
    for (size_t i = 0; i < job->source_count; i++) {
        pcf_buf_puts(page, "<br><span class=\"note\">");
        pcf_html_text(page, job->sources[i].loader);
        pcf_html_wrap(page, ": ", job->sources[i].location, "");
        pcf_buf_puts(page, "</span>");
    }
    const int64_t counts[] = {job->inserted, job->updated, job->unchanged, job->deleted, job->stale, job->skipped};
    for (size_t i = 0; i < PCF_COUNT(counts); i++) {
        pcf_buf_puts(page, "</td><td class=\"number\">");
        pcf_buf_count(page, counts[i], NULL);
    }
    pcf_buf_puts(page, "</td></tr>\n");
}

static void write_jobs(pcf_buf *page, const pcf_log *log)
{
    static const char *const counts[] = {"Inserted", "Updated", "Unchanged", "Deleted", "Stale", "Skipped"};
    pcf_buf_puts(page, "<h2>Jobs</h2>\n");
    if (log->count == 0) {
        pcf_buf_puts(page, "<p class=\"note\">No pcf job has changed this iModel.</p>\n");
        return;
    }
    pcf_buf_puts(page, "<table>\n<tr><th class=\"number\">Job</th><th>Time</th><th>Details</th>");
    for (size_t i = 0; i < PCF_COUNT(counts); i++)
        pcf_buf_printf(page, "<th class=\"number\">%s</th>", counts[i]);
    pcf_buf_puts(page, "</tr>\n");
    for (size_t i = 0; i < log->count && i < MOST_JOBS; i++)
        write_job(page, &log->jobs[i]);
    pcf_buf_puts(page, "</table>\n");
    if (log->count > MOST_JOBS)
        pcf_buf_printf(
            page,
            "<p class=\"note\">Older jobs that are not shown: %zu. Run <code>pcf log</code> to list all jobs.</p>\n",
            log->count - MOST_JOBS);
}

static pcf_status write_page(void *result, pcf_inspection *in, const void *arg)
{
    (void)arg;
    pcf_tree tree = {0};
    pcf_log log = {0};
    PCF_TRY(pcf_inspection_tree(&tree, in));
    PCF_TRY(pcf_inspection_log(&log, in));

    pcf_buf page = {0};
    pcf_plan plan = {0};
    write_head(&page, &tree, pcf_path_name(pcf_imodel_path(in->imodel)));
    pcf_status status = write_plan(&page, &plan, in);
    free(plan.footprints);
    write_tree(&page, &tree);
    write_jobs(&page, &log);
    pcf_buf_printf(&page, "<script>\n%s</script>\n</body>\n</html>\n", pcf_html_script);

    if (status == PCF_OK && (page.failed || in->out_of_memory))
        status = pcf_nomem(in->diags);
    if (status == PCF_OK)
        *(char **)result = pcf_buf_take(&page);
    pcf_buf_free(&page);
    return status;
}

pcf_status pcf_html_report(char **out, const char *path, pcf_diags *diags)
{
    if (out)
        *out = NULL;
    PCF_REQUIRE(diags, out);
    PCF_REQUIRE(diags, path);
    pcf_status status = PCF_OK;
    char **page = pcf_inspect(&status, sizeof *page, path, write_page, NULL, diags);
    *out = page ? *page : NULL;
    pcf_inspection_free(page);
    return status;
}
