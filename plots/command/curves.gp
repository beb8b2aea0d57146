# The fields of a 1D problem. cli/run/picture.c says what the data, labels and numbers hold.
labels = ARG2
numbers = ARG3
load 'plots/command/arguments.gp'
call 'plots/shared/style.gp' ARG1
panels = int(number(1))
frames = int(number(2))
columns = panels == 4 ? 2 : min(panels, 3)
rows = (panels + columns - 1) / columns
call 'plots/shared/page.gp' rows columns 3.6 2.6

set xlabel '{/:Italic x}'
set autoscale xfix
set key above horizontal noenhanced
do for [frame = int(number(3)):frames] {
    if (frame > number(3)) { unset multiplot; set multiplot layout rows, columns }
    do for [k = 1:panels] {
        eval range_around(number(2 + 2 * k), number(3 + 2 * k))
        set ylabel label(k) noenhanced
        plot for [last = (frames == 1):1] 'data' index (last ? frame - 1 : 0) using 1:(column(1 + k)) \
            with lines linetype 1 linecolor rgb (last ? 0x0072b2 : 0xaaaaaa) \
            title label(panels + (last ? frame : 1))
    }
}
unset multiplot
