# The nodes of 3 x 2 leaves with p = 7. The corners, which the mesh drops, are added in grey.
# Reads: schrodinger_harmonic.csv schrodinger_harmonic_mesh.csv
call 'plots/shared/style.gp' ARG1
data = 'results/schrodinger_harmonic_mesh.csv'
node(kind) = is('kind', kind) ? column('y') : NaN

call 'plots/shared/page.gp' 1 1 4.2 3.1
set size ratio -1
set xrange [-0.1:3.1]
set yrange [-0.1:2.1]
unset border
unset tics
unset grid
set for [x = 0:3] arrow from x, 0 to x, 2 nohead back linewidth 0.7
set for [y = 0:2] arrow from 0, y to 3, y nohead back linewidth 0.7
set key below horizontal maxrows 1 samplen 1
plot data using 'x':(node('interior')) with points linetype 2 pointtype 7 title 'interior', \
     data using 'x':(node('face')) with points linetype 1 pointtype 5 title 'face', \
     for [y = 0:2] '+' using (int($0) % 4):(y) every ::0::3 with points pointtype 7 linecolor rgb '#a0a0a0' \
         title y ? '' : 'dropped corner'
unset multiplot
