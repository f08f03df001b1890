/* Structs of options from programs that were built against another release. */
#include "support/scene.h"

#include <wend/wend.h>

/* The field must be a pointer or a double: a narrower one would leave padding after it. */
#define ENDS_WITH(type, field) (offsetof(type, field) + sizeof(uint64_t) == sizeof(type))

Test(options, end_with_no_padding_so_that_they_can_grow)
{
    cr_expect(ENDS_WITH(wend_cluster, user));
    cr_expect(ENDS_WITH(wend_context_options, runs_once));
    cr_expect(ENDS_WITH(wend_map_options, crs));
    cr_expect(ENDS_WITH(wend_analysis_options, radii_m));
    cr_expect(ENDS_WITH(wend_count_options, beside_m));
    cr_expect(ENDS_WITH(wend_finder_options, eye_height_m));
    cr_expect(ENDS_WITH(wend_reach_options, minutes));
    cr_expect(ENDS_WITH(wend_suggest_options, crs));
    cr_expect(ENDS_WITH(wend_table, crs));
}

Test(options, are_read_only_as_far_as_their_size_and_refused_with_none)
{
    wend_context *context = context_for("cpu", 1);
    wend_map *map = draw_map(context, "a 0,0 100,0");
    wend_analysis_options options = wend_default_analysis_options();
    options.radius_count = 1000;
    cr_expect_eq(wend_map_analyze(map, &options), WEND_BAD_ARGUMENT);
    options.size = offsetof(wend_analysis_options, costs);
    cr_expect_eq(wend_map_analyze(map, &options), WEND_OK);

    cr_expect_eq(wend_map_analyze(map, &(wend_analysis_options){.samples = 9}), WEND_BAD_ARGUMENT);
    cr_expect(strstr(wend_context_error(context), "wend_default_"));
    cr_expect_null(wend_context_create(&(wend_context_options){.threads = 1}));
    wend_map_free(map);
    wend_context_free(context);
}
