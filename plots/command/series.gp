# The columns of [record]. cli/run/picture.c says what the data, labels and numbers hold.
labels = ARG2
numbers = ARG3
load 'plots/command/arguments.gp'
call 'plots/shared/style.gp' ARG1
panels = int(number(1))
columns = panels == 4 ? 2 : min(panels, 3)
rows = (panels + columns - 1) / columns
call 'plots/shared/page.gp' rows columns 3.6 2.4

set xlabel '{/:Italic t}'
set autoscale xfix
unset key
do for [k = 1:panels] {
    has_values = number(1 + 2 * k) <= number(2 + 2 * k)
    eval has_values ? range_around(number(1 + 2 * k), number(2 + 2 * k)) : range_around(0, 0)
    set title label(k) . (has_values ? '' : ': no finite value') noenhanced
    plot 'data' using 1:(has_values ? column(1 + k) : 0) with linespoints linetype 1 \
        pointtype (number(2) > 0 ? 7 : -1) pointsize 0.8
}
unset multiplot
