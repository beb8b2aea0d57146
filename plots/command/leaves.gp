# The mesh that an accuracy has chosen. cli/run/outline.c says what the data, labels and numbers hold.
labels = ARG2
numbers = ARG3
load 'plots/command/arguments.gp'
call 'plots/shared/style.gp' ARG1
first = int(number(1))
plane = number(2) == 2
shape = plane ? min(max((number(6) - number(5)) / (number(4) - number(3)), 0.3), 1.5) : 0.6
columns = 3 - first
panel_height = 0.8 + 3 * shape
call 'plots/shared/page.gp' 1 columns 3.8 panel_height

set xrange [number(3):number(4)]
set xlabel '{/:Italic x}'
unset key
if (plane) {
    set size ratio shape
    set yrange [number(5):number(6)]
    set ylabel '{/:Italic y}' norotate
    set tics out
    unset grid
} else {
    set logscale y
    set format y '%g'
    set yrange [*:2 * (number(4) - number(3))]
    set ylabel 'width of the leaf'
}
do for [k = first:2] {
    set title label(k) noenhanced
    plot 'data' using 1:(column(1 + k)) with linespoints linetype 1 linecolor rgb 0x0072b2 \
        linewidth (plane ? 0.5 : 2) pointtype 7 pointsize (plane ? 0 : 0.3)
}
unset multiplot
