# The errors of Table 3, with guides of order p - 2.
# Reads: schrodinger_nonanalytic.csv
call 'plots/shared/style.gp' ARG1
data = 'results/schrodinger_nonanalytic.csv'
call 'plots/shared/distinct.gp' 'p'
series = found
step = 'leaves'
noise = 0
error(s) = is('p', s) ? column('error_relative') : NaN
name(s) = '{/:Italic p} = ' . s
slope(s) = 2 - s

call 'plots/shared/page.gp' 1 1 3.8 3
set title 'Against the reference run'
set xlabel 'Leaves a side'
set ylabel 'Largest relative error at {/:Italic t} = 4'
set xtics 2
set key bottom left
load 'plots/shared/convergence.gp'
unset multiplot
