# Errors against the leaf size with dt = h^(p/order), which makes the error in time h^p.
# Reads: schrodinger_harmonic.csv
call 'plots/shared/style.gp' ARG1
data = 'results/schrodinger_harmonic.csv'
call 'plots/shared/distinct.gp' 'order'
orders = found
call 'plots/shared/distinct.gp' 'p'
series = found
step = 'h'
noise = 0
error(s) = is('order', order) && is('p', s) ? column('error') : NaN
name(s) = '{/:Italic p} = ' . s
# With p = 4 the error in space, of order p - 2, is the larger one.
slope(s) = s eq '4' ? 2 : s eq '6' && order eq '5' ? 4 : s + 0

columns = words(orders)
call 'plots/shared/page.gp' 1 columns 2.9 3.4
load 'plots/shared/leaf_tics.gp'
set ylabel 'Largest error at {/:Italic t} = 2π'
set key bottom right
do for [order in orders] {
    set title 'ESDIRK' . order
    load 'plots/shared/convergence.gp'
}
unset multiplot
