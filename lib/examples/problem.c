/* A problem as text: a bar that cools through one end. */
#include <stdio.h>
#include <steklov/problem.h>

static const char text[] = "[mesh]\n"
                           "x = 0, pi/2\n"
                           "[equation]\n"
                           "u_t = u_xx\n"
                           "[boundary]\n"
                           "left: u = 0\n"
                           "right: u_n = 0\n"
                           "[initial]\n"
                           "u = sin(x)\n"
                           "[time]\n"
                           "end = 1\n"
                           "tolerance = 1e-10\n";

int main(void)
{
    const steklov_problem_options options = {.size = sizeof options, .text = text};
    steklov_problem *problem = NULL;
    steklov_error error;
    double x = 1, value = 0;
    if (steklov_problem_create(&options, &problem, &error) ||
        steklov_problem_solve(problem, &error) ||
        steklov_problem_evaluate(problem, "u", 1, &x, NULL, &value, &error)) {
        fprintf(stderr, "%s\n", error.message);
        steklov_problem_destroy(problem);
        return 1;
    }
    const steklov_problem_info *info = steklov_problem_get_info(problem);
    for (size_t k = 0; k < info->remark_count; k++)
        fprintf(stderr, "%s\n", info->remarks[k]->text);
    printf("u(1) at t = 1 is %.7f\n", value);
    steklov_problem_destroy(problem);
    return 0;
}
