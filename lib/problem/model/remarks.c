#include "problem/model/remarks.h"

#include "support/words.h"

void remarks_add(remark_list *list, bool is_warning, steklov_cause cause, const char *text)
{
    for (size_t k = 0; k < list->count; k++)
        if (same_text(list->items[k]->text, text))
            return;
    steklov_remark *remark = pool_array(list->pool, 1, sizeof *remark);
    *remark = (steklov_remark){is_warning, cause, text};
    list->items = pool_extend(list->pool, list->items, list->count, sizeof(const steklov_remark *));
    list->items[list->count++] = remark;
}

const char *point_text(const problem_spec *spec, const double at[2])
{
    return pool_format(spec->store->scratch, spec->dimension == 2 ? "(%.3g, %.3g)" : "x = %.3g",
                       at[0], at[1]);
}
