# The stage form's error along x, for each dt: boundary layers grow at both ends.
# Reads: time_dependent_bc.csv time_dependent_bc_profiles.csv
call 'plots/shared/style.gp' ARG1
data = 'results/time_dependent_bc.csv'
call 'plots/shared/distinct.gp' 'order'
orders = found
call 'plots/shared/distinct.gp' 'dt'
steps = found
data = 'results/time_dependent_bc_profiles.csv'
error(dt) = is('formulation', 'stage') && is('order', order) && is('horizon', horizon) && \
    is('dt', dt) ? max(abs(column('error')), 1e-17) : NaN

rows = words(orders)
call 'plots/shared/page.gp' rows 2 3.7 2.3
@SEQUENTIAL
unset colorbox
set logscale y
set format y '10^{%T}'
set ytics 1000
unset mytics
set xrange [0:2]
set yrange [1e-15:1e-2]
set xlabel '{/:Italic x}' offset 0, 0.5
set ylabel '|error|'
set key outside right center title 'Δ{/:Italic t}' samplen 1
do for [order in orders] {
    do for [horizon in 'one_step final'] {
        set title 'Order ' . order . (horizon eq 'final' ? ', at {/:Italic t} = 1' : ', after one step')
        plot for [k = 1:words(steps)] data using 'x':(error(word(steps, k))) with lines \
            linewidth 1.1 linecolor palette fraction (k - 1.0) / words(steps) \
            title as_fraction(word(steps, k) + 0)
    }
}
unset multiplot
