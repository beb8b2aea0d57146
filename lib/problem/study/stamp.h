/* What a solver's table was made from, so that a study that is resumed takes no stale one: the
 * command, and the size and the time of each file that it names. */
#ifndef STUDY_STAMP_H
#define STUDY_STAMP_H

#include "support/words.h"

/* A line for the command in this folder, and one for each such file as it now is. An empty file is
 * taken for one that the solver is yet to write. */
word_list stamp_of(memory_pool *pool, const word_list *command);

steklov_status stamp_write(memory_pool *pool, const word_list *stamp, const char *folder,
                           const char *name, steklov_error *error);

/* Whether there is a stamp at the path, and all its lines are among these. */
bool stamp_holds(memory_pool *pool, const char *path, const word_list *now);

#endif
