#include "fuzz/target.h"
#include "wend/context.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>

/* A seed is valid. Any other input once crashed or hung, and must now be read or refused. */
Test(fuzzing, inputs_replay_cleanly)
{
    static uint8_t bytes[1 << 16];
    glob_t found;
    cr_assert_eq(glob(SOURCE_DIR "/tests/data/fuzz/*", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        FILE *file = fopen(found.gl_pathv[i], "rb");
        cr_assert_not_null(file);
        int status = try_input(bytes, fread(bytes, 1, sizeof bytes, file));
        fclose(file);
        cr_expect(status == WEND_OK || status == WEND_CANCELLED ||
                      (status != WEND_NO_MEMORY && !strstr(found.gl_pathv[i], "/seed-")),
                  "%s: status %d", found.gl_pathv[i], status);
    }
    globfree(&found);
}
