# The errors of the plain runs, beside those of each run extrapolated with all coarser ones.
# Reads: richardson.csv richardson_runs.csv
call 'plots/shared/style.gp' ARG1
data = 'results/richardson_runs.csv'
call 'plots/shared/distinct.gp' 'order'
series = found
step = 'steps'
noise = 1e-12
error(s) = is('order', s) ? column('error') : NaN
name(s) = 'order ' . s

call 'plots/shared/page.gp' 1 2 3.5 2.9
call 'plots/shared/distinct.gp' 'steps'
set xtics ()
do for [steps in found] {
    set xtics add (sprintf('%s', steps) steps + 0)
}
set ylabel 'Largest error at {/:Italic t} = 2π'
set key bottom left

set title 'Plain runs'
set xlabel 'Steps'
slope(s) = -(s + 0)
load 'plots/shared/convergence.gp'

data = 'results/richardson.csv'
set title 'Extrapolated with all coarser runs'
set xlabel 'Steps of the finest run'
slope(s) = 0
load 'plots/shared/convergence.gp'
unset multiplot
