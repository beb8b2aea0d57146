# Gauss steps with s stages: their error against the solves, and the drift of what they conserve.
# Reads: rational_propagator.csv rational_propagator_drift.csv
call 'plots/shared/style.gp' ARG1
call 'plots/shared/page.gp' 2 2 3.5 2.9

# A curve is a number of Gauss stages, or another method.
data = 'results/rational_propagator.csv'
curve(none) = is('method', 'gauss') ? strcol('stages') : strcol('method')
gauss = ''
stats [*:*] [*:*] data using (is('method', 'gauss') ? (gauss = with_word(gauss, curve(0)), 0) : 0) \
    nooutput
step = 'solves'
noise = 5e-11
error(s) = is('equation', equation) && curve(0) eq s ? column('error') : NaN
name(s) = s eq 'esdirk' ? 'ESDIRK 5' : '{/:Italic s} = ' . s
# Steeper guides would not fit.
slope(s) = s eq 'esdirk' ? -5 : s + 0 <= 4 ? -2 * s : 0
set xlabel 'Solves'
set ylabel 'Relative error in {/:Italic L}^2'
set key bottom left
do for [equation in 'wave schrodinger'] {
    series = gauss . (equation eq 'wave' ? '' : ' esdirk')
    set title equation eq 'wave' ? 'Wave, at {/:Italic t} = 10' : 'Schrödinger, at {/:Italic t} = 5'
    load 'plots/shared/convergence.gp'
}

data = 'results/rational_propagator_drift.csv'
step = 'steps'
# A drift of zero is drawn at the unit of rounding.
error(s) = is('equation', equation) && is('method', s) ? max(column('drift'), 2**-53.) : NaN
name(s) = s eq 'esdirk' ? 'ESDIRK 5' : (s eq 'gauss' ? 'Gauss' : 'Radau IIA') . ', {/:Italic s} = 4'
slope(s) = 0
set xlabel 'Steps of 0.1'
set ylabel 'Largest relative change'
set key center right
do for [equation in 'wave schrodinger'] {
    series = equation eq 'wave' ? 'gauss radau' : 'gauss esdirk'
    set title equation eq 'wave' ? 'Wave: the energy' : 'Schrödinger: the norm'
    load 'plots/shared/convergence.gp'
}
unset multiplot
