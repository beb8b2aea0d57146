# The hat function at t = 1 with and without the penalty, and the error at its kink.
# Reads: derivative_jump.csv derivative_jump_profiles.csv
call 'plots/shared/style.gp' ARG1
data = 'results/derivative_jump.csv'
call 'plots/shared/distinct.gp' 'order'
order = word(found, 1)
call 'plots/shared/distinct.gp' 'steps'
steps = word(found, 1)
profiles = 'results/derivative_jump_profiles.csv'
profile(penalty, field) = is('penalty', penalty) && is('order', order) && is('steps', steps) ? \
    column(field) : NaN

call 'plots/shared/page.gp' 1 2 3.5 2.7
set title sprintf('At {/:Italic t} = 1, after %d steps of order %d', steps + 0, order + 0)
set xlabel '{/:Italic x}'
set ylabel '{/:Italic u}' norotate
set yrange [0:1.4]
set key top left
plot profiles using 'x':(profile('off', 'u')) with lines linetype 1 title 'penalty off', \
     profiles using 'x':(profile('on', 'u')) with lines linetype 2 title 'penalty on', \
     profiles using 'x':(profile('on', 'exact')) with lines dashtype 2 linewidth 0.8 \
         linecolor rgb 'black' title 'Fourier series'

series = 'off on'
step = 'dt'
noise = 0
error(s) = is('penalty', s) && is('order', order) ? column('error') : NaN
name(s) = 'penalty ' . s
slope(s) = s eq 'on'
set title 'At the kink'
set xlabel 'Δ{/:Italic t}'
set ylabel 'Error in {/:Italic u}(1, 1)' rotate
set xtics ('1' 1)
set for [k = 0:12] xtics add (as_fraction(0.2 * 0.5**k) 0.2 * 0.5**k)
set key bottom right
load 'plots/shared/convergence.gp'
unset multiplot
