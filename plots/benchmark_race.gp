# Error against time in each race. A dashed line is a target, and a ring a solver's best run at it.
# Reads: benchmark.csv benchmark_race.csv benchmark_race_runs.csv
call 'plots/shared/style.gp' ARG1
runs = 'results/benchmark_race_runs.csv'
best = 'results/benchmark_race.csv'
of_race(name) = is('problem', problem) ? column(name) : NaN
of_solver(solver, name) = is('solver', solver) ? of_race(name) : NaN

# Blue for collocation steps, light blue for the additive pair, green for an accuracy, red for a peer.
look(solver) = solver eq 'steklov-ark' ? 6 : solver eq 'steklov-accuracy' ? 3 : \
               strstrt(solver, 'steklov') == 1 ? 1 : 2
noting(list, word) = is('problem', problem) ? with_word(list, word) : list

problems = ''
stats runs using (problems = with_word(problems, strcol('problem')), 0) nooutput
rows = (words(problems) + 1) / 2
call 'plots/shared/page.gp' rows 2 4.2 3.1
set format y '10^{%T}'
set xlabel 'Seconds on one thread'
set ylabel 'Largest error'
unset mytics
set key top right noenhanced
do for [problem in problems] {
    unset logscale
    solvers = targets = ''
    stats [*:*] [*:*] best using (targets = noting(targets, sprintf('%.1e', column('target'))), 0) \
        nooutput
    stats [*:*] [*:*] runs using (solvers = noting(solvers, strcol('solver')), of_race('seconds')) \
        :(of_race('error')) nooutput
    set logscale xy
    set xrange [STATS_min_x / 1.5:STATS_max_x * 1.5]
    set yrange [STATS_min_y / 3:STATS_max_y * 30]
    set xtics (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30)
    set title problem noenhanced
    plot for [target in targets] target + 0 \
             with lines linecolor rgb '#555555' dashtype (6, 4) notitle, \
         for [solver in solvers] runs using (of_solver(solver, 'seconds')):'error' \
             with linespoints linetype look(solver) title solver, \
         for [once = 1:words(targets) > 0] best using (of_race('seconds')):'error' \
             with points pointtype 6 pointsize (format eq 'pdf' ? 1.1 : 4) linecolor 'black' notitle
}
unset multiplot
