/* A film is made from the snapshots' files, since an earlier command may have written some. */
#include "run/picture.h"
#include "support/text.h"

#include <stdint.h>
#include <string.h>

/* (*weights)[i p + j] = the polynomial of a leaf's node j, at place i of `count` even ones. */
static steklov_status find_weights(memory_pool *pool, const steklov_mesh_options *like,
                                   size_t count, double **weights, steklov_error *error)
{
    const size_t p = (size_t)like->p;
    const steklov_mesh_options options = {
        sizeof options, {-1, 1, .leaves = 1}, .p = like->p, .nodes = like->nodes};
    double *nodes = pool_array(pool, p, 3 * sizeof *nodes),
           *zeros = pool_array(pool, p, sizeof *zeros);
    *weights = pool_array(pool, count, p * sizeof(double));
    steklov_mesh *line = NULL;
    TRY(steklov_mesh_create(&options, &line, error));
    const steklov_status status = steklov_field_resample(line, STEKLOV_REAL, zeros, p, NULL, nodes,
                                                         nodes + p, nodes + 2 * p, error);
    steklov_mesh_destroy(line);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < p; j++) {
            const double at = 2 * (double)i / (double)(count - 1) - 1;
            double product = 1;
            for (size_t k = 0; k < p; k++)
                product *= k == j ? 1 : (at - nodes[k]) / (nodes[j] - nodes[k]);
            (*weights)[i * p + j] = product;
        }
    return status;
}

/* Every `step`-th double from `first` on. */
typedef struct {
    double *first;
    size_t step;
} strided;

/* to = one number of the records, from the p nodes across each leaf to the shot's points. */
static void interpolate(const snapshot *shot, const double *weights, strided from, strided to,
                        double *between)
{
    const size_t p = (size_t)shot->info->mesh_options->p, n = shot->across;
    const size_t lines = shot->rows > 1 ? p : 1;
    for (size_t leaf = 0; leaf < shot->leaves; leaf++) {
        for (size_t line = 0; line < lines; line++)
            for (size_t i = 0; i < n; i++) {
                const double *nodes = from.first + from.step * p * (leaf * lines + line);
                between[line * n + i] = 0;
                for (size_t j = 0; j < p; j++)
                    between[line * n + i] += weights[i * p + j] * nodes[from.step * j];
            }
        for (size_t row = 0; row < shot->rows; row++)
            for (size_t i = 0; i < n; i++) {
                double value = 0;
                for (size_t j = 0; j < lines; j++)
                    value += (lines > 1 ? weights[row * p + j] : 1) * between[j * n + i];
                to.first[to.step * ((leaf * shot->rows + row) * n + i)] = value;
            }
    }
}

steklov_status snapshot_reload(memory_pool *pool, const steklov_problem_info *info,
                               const char *path, snapshot *shot, steklov_error *error)
{
    const size_t p = (size_t)info->mesh_options->p, dimension = (size_t)info->dimension;
    const size_t reals = reals_of(info), width = dimension + reals * info->unknown_count;
    const size_t leaf_bytes = width * p * (dimension == 2 ? p : 1) * sizeof(double);
    memory_pool file = {.escape = pool->escape};
    char *bytes = NULL;
    size_t length = 0;
    steklov_status status = bytes_read(&file, path, SIZE_MAX / 4, &bytes, &length, error);
    const char *end =
        status == STEKLOV_OK && length > 12 ? memchr(bytes + 12, '\n', length - 12) : NULL;
    const size_t start = end ? (size_t)(end + 1 - bytes) : length;
    if (status == STEKLOV_OK && (start == length || start % 64 || (length - start) % leaf_bytes))
        status = bad_input(STEKLOV_CAUSE_DAMAGED, error, "%s is no snapshot of this run", path);
    double *weights = NULL;
    const size_t leaves = (length - start) / leaf_bytes;
    if (status == STEKLOV_OK) {
        const size_t across = picture_points_across(info, leaves, true);
        *shot = snapshot_room(pool, info, leaves, across, dimension == 2 ? across : 1);
        status = find_weights(&file, info->mesh_options, across, &weights, error);
    }
    for (size_t c = 0; c < width && status == STEKLOV_OK; c++) {
        const strided to =
            c < dimension
                ? (strided){c ? shot->y : shot->x, 1}
                : (strided){shot->values[(c - dimension) / reals] + (c - dimension) % reals, reals};
        interpolate(shot, weights, (strided){(double *)(void *)(bytes + start) + c, width}, to,
                    pool_array(&file, p, shot->across * sizeof(double)));
    }
    pool_free(&file);
    return status;
}
