# The look of every figure. The first argument, png or pdf, is the format; it goes to standard output.
format = ARG1
# Cairo reads the labels as UTF-8. 'set encoding' would warn wherever the locale is not.
set datafile separator comma
set datafile columnheaders
set datafile missing NaN
set datafile nofpe_trap # saves system calls for every value read

# Okabe and Ito's colours, which colour-blind readers can tell apart, each with its own marker.
set linetype 1 linecolor rgb '#0072b2' linewidth 1.3 pointtype 7
set linetype 2 linecolor rgb '#d55e00' linewidth 1.3 pointtype 5
set linetype 3 linecolor rgb '#009e73' linewidth 1.3 pointtype 9
set linetype 4 linecolor rgb '#cc79a7' linewidth 1.3 pointtype 13
set linetype 5 linecolor rgb '#e69f00' linewidth 1.3 pointtype 11
set linetype 6 linecolor rgb '#56b4e9' linewidth 1.3 pointtype 15
set linetype cycle 6
set border linewidth 0.7
set tics scale 0.6, 0.3 nomirror
set grid linetype 1 linecolor rgb '#e6e6e6' linewidth 0.5
set key Left reverse samplen 1.5 spacing 1.1
set title offset 0, -0.6

# Maps of even lightness: viridis for magnitudes, and Moreland's cool to warm for signed values.
SEQUENTIAL = "set palette defined (0 '#440154', 1 '#472d7b', 2 '#3b528b', 3 '#2c728e', \
    4 '#21918c', 5 '#28ae80', 6 '#5ec962', 7 '#addc30', 8 '#fde725')"
DIVERGING = "set palette defined (0 '#3b4cc0', 1 '#6282ea', 2 '#8db0fe', 3 '#b8d0f9', \
    4 '#dddddd', 5 '#f5c4ad', 6 '#f49a7b', 7 '#de604d', 8 '#b40426')"

min(a, b) = a < b ? a : b
max(a, b) = a > b ? a : b
is(name, text) = strcol(name) eq text
with_word(list, text) = strstrt(list . ' ', ' ' . text . ' ') ? list : list . ' ' . text
as_fraction(dt) = sprintf('1/%.0f', 1.0 / dt)
