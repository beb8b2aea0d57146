# Build, solve and memory against the unknowns N and against p, beside the paper's estimates.
# Reads: benchmark.csv benchmark_scaling.csv
call 'plots/shared/style.gp' ARG1
data = 'results/benchmark_scaling.csv'
series = 'constant variable dense'
names = '"constant coefficients" "variable {/:Italic c}" "variable {/:Italic c}, dense path"'
figure(s, sweep, name) = is('series', s) && is('sweep', sweep) ? column(name) : NaN

# The paper's estimates. It gives no constants; these weights only shape the guides.
estimate(k, N, p) = k == 1 ? N * p**4 + 60 * N**1.5 : N * p**2 + 4 * N * log(N) / log(2)
formula(k) = k == 1 ? '{/:Italic Np}^4 + {/:Italic N}^{1.5}' : '{/:Italic Np}^2 + {/:Italic N} log {/:Italic N}'

call 'plots/shared/page.gp' 2 3 3.1 2.9
set logscale xy
set format y '10^{%T}'
unset mxtics
unset mytics
set key top left
do for [row = 1:2] {
    sweep = word('unknowns p', row)
    if (row == 1) {
        set xrange [6e3:7e6]
        set xtics (1e4, 1e5, 1e6) # 'set xtics 10' would start from the edge, 6e3
        set format x '10^{%T}'
        set xlabel 'Unknowns {/:Italic N}, at {/:Italic p} = 16'
    } else {
        set xrange [5.3:36]
        set xtics (6, 8, 12, 16, 24, 32)
        set format x '%g'
        set xlabel '{/:Italic p}, at {/:Italic N} = 10^5'
    }
    do for [k = 1:3] {
        name = word('build_s solve_s memory_mb', k)
        # The guide passes through the dense path at p = 16 and N = 1e5.
        stats [*:*] [*:*] data using (column('p') == 16 ? figure('dense', 'p', name) : NaN) nooutput
        anchor = STATS_max / estimate(k, 1e5, 16.0)
        stats [*:*] [*:*] data using (is('sweep', sweep) ? column(name) : NaN) nooutput
        set yrange [STATS_min / 2:STATS_max * (row == 1 ? 100 : 30)]
        set ylabel word('"Build, s" "Solve, s" "Memory, MB"', k)
        plot for [s = 1:3] data using (column(sweep)):(figure(word(series, s), sweep, name)) \
                 with linespoints linetype s title word(names, s), \
             anchor * estimate(k, row == 1 ? x : 1e5, row == 1 ? 16.0 : x) \
                 with lines linecolor rgb '#555555' dashtype (6, 4) title formula(k)
    }
}
unset multiplot
