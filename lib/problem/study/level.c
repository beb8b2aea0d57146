/* A request is texts that each end in a zero: the version, whether the values are wanted, the
 * numbers of a pair from a file and the problem's essence, the origin, each setting, an empty one,
 * and then the problem's bytes. A result is its request, a result_head, the errors, the sizes, the
 * values, and each remark's cause, kind and text. */
#include "problem/study/level.h"

#include "support/atomic_file.h"
#include "support/numbers.h"

#include <stdint.h>
#include <stdio.h>

enum { MOST_REQUEST_BYTES = 1 << 24 };

typedef struct {
    uint64_t status, unknowns, length, remark_bytes;
    steklov_error error;
} result_head;

/* The first text of a request. Another release may solve otherwise. */
static const char *version_line(memory_pool *pool)
{
    return pool_format(pool, "A level of a study, for Steklov %s\n", steklov_version());
}

steklov_status level_solve(memory_pool *pool, steklov_problem *problem, bool with_values,
                           level_result *result, steklov_error *error)
{
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    const steklov_status status = steklov_problem_advance(problem, info->end, error);
    if (status != STEKLOV_OK)
        return fail_with(
            status, steklov_error_cause(error), error, "with %d leaves in x, p = %d%s: %s",
            info->mesh_options->x.leaves, info->mesh_options->p,
            info->steps ? pool_format(pool, " and %d steps", info->steps) : "", error->message);
    const size_t count = info->unknown_count, reals = reals_of(info);
    const size_t length = with_values ? reals * steklov_mesh_node_count(info->mesh) : 0;
    double *numbers = pool_array(pool, count, (2 + length) * sizeof *numbers);
    *result = (level_result){count,         length, numbers, numbers + count, numbers + 2 * count,
                             {.pool = pool}};
    for (size_t k = 0; k < count; k++) {
        result->errors[k] = info->unknowns[k]->error;
        result->largest[k] = info->unknowns[k]->largest;
        memcpy(result->values + k * length, info->unknowns[k]->values, length * sizeof *numbers);
    }
    if (info->steps > 0 && info->statistics->steps > 2 * (size_t)info->steps)
        remarks_add(
            &result->remarks, true, STEKLOV_CAUSE_STEP_SIZE,
            "most steps end on kinks of the data, so their number hardly changes with that of the "
            "file. An order in time shows only from more steps than there are kinks");
    for (size_t k = 0; k < info->remark_count; k++)
        remarks_add(&result->remarks, info->remarks[k]->is_warning, info->remarks[k]->cause,
                    pool_format(pool, "%s", info->remarks[k]->text));
    return STEKLOV_OK;
}

level_request level_request_of(memory_pool *pool, const steklov_problem_options *text,
                               const problem_spec *spec, bool with_values)
{
    word_list texts = {0};
    words_append(pool, &texts, version_line(pool));
    words_append(pool, &texts, with_values ? "with values" : "without values");
    words_add(pool, &texts, "%s%s", spec->method.pair ? spec->method.pair->digits : "no pair",
              spec->essence);
    words_append(pool, &texts, text->origin ? text->origin : "problem");
    for (size_t k = 0; k < text->setting_count; k++)
        words_append(pool, &texts, text->settings[k]);
    words_append(pool, &texts, "");
    const size_t length = text->length ? text->length : strlen(text->text);
    level_request request = {NULL, length};
    for (size_t k = 0; k < texts.count; k++)
        request.length += strlen(texts.words[k]) + 1;
    char *end = request.bytes = pool_array(pool, request.length, 1);
    for (size_t k = 0; k < texts.count; k++)
        end = stpcpy(end, texts.words[k]) + 1;
    memcpy(end, text->text, length);
    return request;
}

/* *text = the problem in a request, which has a zero after it. False if it is no request of ours.
 */
static bool read_request(memory_pool *pool, level_request request, steklov_problem_options *text,
                         bool *with_values)
{
    const char *at = request.bytes, *end = at + request.length;
    word_list texts = {0};
    for (; at < end && (*at || texts.count < 4); at += strlen(at) + 1)
        words_append(pool, &texts, at);
    if (at >= end || texts.count < 4 || !same_text(texts.words[0], version_line(pool)))
        return false;
    *with_values = same_text(texts.words[1], "with values");
    *text = (steklov_problem_options){sizeof *text,           at + 1,
                                      (size_t)(end - at - 1), texts.words[3],
                                      texts.words + 4,        .setting_count = texts.count - 4,
                                      .no_estimate = true};
    return true;
}

const char *level_result_path(memory_pool *pool, const char *request_path)
{
    return pool_format(pool, "%s.result", request_path);
}

steklov_status level_read(memory_pool *pool, const char *path, level_request request,
                          level_result *result, steklov_error *error)
{
    char *bytes = NULL;
    size_t length = 0;
    TRY(bytes_read(pool, path, SIZE_MAX / 8, &bytes, &length, error));
    result_head head = {0};
    const size_t start = request.length + sizeof head;
    if (length >= start)
        memcpy(&head, bytes + request.length, sizeof head);
    const size_t count = head.unknowns, doubles = count * (2 + head.length);
    if (length < start || memcmp(bytes, request.bytes, request.length) != 0 ||
        count > MOST_UNKNOWNS || head.length > length || head.remark_bytes > length ||
        length != start + doubles * sizeof(double) + head.remark_bytes)
        return fail_with(STEKLOV_FILE_ERROR, STEKLOV_CAUSE_DAMAGED, error,
                         "%s is damaged, or is of another problem", path);
    if (head.status != STEKLOV_OK)
        return fail_with(head.status, steklov_error_cause(&head.error), error, "%.500s",
                         head.error.message);
    double *numbers = pool_array(pool, doubles, sizeof *numbers);
    memcpy(numbers, bytes + start, doubles * sizeof *numbers);
    *result = (level_result){count,           head.length,         numbers,
                             numbers + count, numbers + 2 * count, {.pool = pool}};
    for (const char *at = bytes + length - head.remark_bytes; at + 2 < bytes + length;
         at += strlen(at + 2) + 3)
        remarks_add(&result->remarks, at[1], (steklov_cause)at[0], at + 2);
    return STEKLOV_OK;
}

/* Replaces the file at the path by a result. */
static steklov_status write_result(memory_pool *pool, const char *path, level_request request,
                                   result_head head, const level_result *result,
                                   steklov_error *error)
{
    const remark_list *remarks = &result->remarks;
    head.unknowns = result->unknowns;
    head.length = result->length;
    for (size_t k = 0; k < remarks->count; k++)
        head.remark_bytes += strlen(remarks->items[k]->text) + 3;
    const char *slash = strrchr(path, '/');
    const char *folder = slash ? pool_format(pool, "%.*s/.", (int)(slash - path), path) : ".";
    atomic_file file;
    TRY(atomic_file_open(&file, folder, slash ? slash + 1 : path, error));
    fwrite(request.bytes, 1, request.length, file.stream);
    fwrite(&head, sizeof head, 1, file.stream);
    if (result->errors) /* which the sizes and the values follow */
        fwrite(result->errors, sizeof(double), head.unknowns * (2 + head.length), file.stream);
    for (size_t k = 0; k < remarks->count; k++)
        fprintf(file.stream, "%c%c%s%c", remarks->items[k]->cause, remarks->items[k]->is_warning,
                remarks->items[k]->text, 0);
    return atomic_file_commit(&file, error);
}

steklov_status level_work(memory_pool *pool, const char *request_path, steklov_problem **problem,
                          steklov_error *error)
{
    if (!request_path)
        return bad_usage(error, "steklov_study_level: request is NULL");
    level_request request;
    steklov_problem_options text;
    bool with_values = false;
    TRY(bytes_read(pool, request_path, MOST_REQUEST_BYTES, &request.bytes, &request.length, error));
    if (!read_request(pool, request, &text, &with_values))
        return bad_input(STEKLOV_CAUSE_DAMAGED, error, "%s is no level of a study by Steklov %s",
                         request_path, steklov_version());
    result_head head = {0};
    level_result result = {0};
    head.status = steklov_problem_create(&text, problem, &head.error);
    if (head.status == STEKLOV_OK)
        head.status = level_solve(pool, *problem, with_values, &result, &head.error);
    return write_result(pool, level_result_path(pool, request_path), request, head, &result, error);
}
