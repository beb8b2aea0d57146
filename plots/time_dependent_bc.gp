# Errors against dt: the stage form loses order, and the slope form does not.
# Reads: time_dependent_bc.csv
call 'plots/shared/style.gp' ARG1
data = 'results/time_dependent_bc.csv'
call 'plots/shared/distinct.gp' 'order'
series = found
step = 'dt'
error(s) = is('formulation', form) && is('horizon', horizon) && is('order', s) ? column('error') : NaN
name(s) = 'order ' . s

# One step gains an order, and from t = 0 the fourth-order pair two, as cos t is even.
# Curves of the same slope share a guide.
slope_form(q) = horizon eq 'final' ? q : q == 3 ? 4 : q == 4 && strstrt(series, '5') ? 0 : 6
stage_form(q) = q != word(series, int(words(series) / 2) + 1) + 0 ? 0 : horizon eq 'final' ? 3 : 4
slope(s) = form eq 'slope' ? slope_form(s + 0) : stage_form(s + 0)

call 'plots/shared/page.gp' 2 2 3.5 2.7
set xlabel 'Δ{/:Italic t}'
set ylabel 'Largest error'
set xtics ('1' 1)
set for [k = 1:12] xtics add (as_fraction(0.5**k) 0.5**k)
set key top left
do for [form in 'stage slope'] {
    do for [horizon in 'one_step final'] {
        noise = horizon eq 'final' ? 5e-12 : 0
        set title (form eq 'stage' ? 'Stage form, ' : 'Slope form, ') . \
            (horizon eq 'final' ? 'at {/:Italic t} = 1' : 'after one step')
        load 'plots/shared/convergence.gp'
    }
}
unset multiplot
