# The error of space alone, which has order p - 2.
# Reads: schrodinger_harmonic.csv schrodinger_harmonic_space.csv
call 'plots/shared/style.gp' ARG1
data = 'results/schrodinger_harmonic_space.csv'
call 'plots/shared/distinct.gp' 'p'
series = found
step = 'h'
noise = 5e-11
error(s) = is('p', s) ? column('error') : NaN
name(s) = '{/:Italic p} = ' . s
slope(s) = s - 2

call 'plots/shared/page.gp' 1 1 3.8 3
load 'plots/shared/leaf_tics.gp'
set title 'The error of space alone'
set ylabel 'Largest error at {/:Italic t} = 2π'
set key bottom right
load 'plots/shared/convergence.gp'
unset multiplot
