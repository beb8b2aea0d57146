# Labels the axis of h with the meshes in `data`, on the harmonic problem's domain of width 16.
call 'plots/shared/distinct.gp' 'leaves'
set xtics ()
do for [leaves in found] {
    set xtics add (sprintf('%.2g', 16.0 / leaves) 16.0 / leaves)
}
set xlabel 'Leaf size {/:Italic h}'
