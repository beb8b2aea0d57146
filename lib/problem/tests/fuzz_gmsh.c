/* libFuzzer's entry: any bytes as a Gmsh mesh. ci/fuzz.sh builds and runs it. */
#include "problem/domain/domain.h"

#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    memory_pool pool = {0}, scratch = {0};
    steklov_error error;
    block_domain *domain = NULL;
    char *bytes = pool_array(&scratch, size + 1, 1); /* a file's bytes end in a zero */
    if (size > 0)
        memcpy(bytes, data, size);
    const steklov_status status =
        domain_of_gmsh(&pool, &scratch, "f", bytes, size, &domain, &error);
    pool_free(&scratch);
    if (status == STEKLOV_OK) {
        const steklov_mesh_options options = {.size = sizeof options,
                                              .x.leaves = 1 + (int)(size % 2),
                                              .p = 4,
                                              .blocks = &domain->blocks};
        steklov_mesh *mesh = NULL;
        if (steklov_mesh_create(&options, &mesh, NULL) == STEKLOV_OK)
            steklov_mesh_destroy(mesh);
    }
    pool_free(&pool);
    return 0;
}
