# The fields of a 1D problem. cli/run/picture.c says what the data, labels and numbers hold.
labels = ARG2
numbers = ARG3
load 'plots/command/arguments.gp'
call 'plots/shared/style.gp' ARG1
panels = int(number(1))
columns = panels == 4 ? 2 : min(panels, 3)
rows = (panels + columns - 1) / columns
call 'plots/shared/page.gp' rows columns 3.6 2.6

set xlabel '{/:Italic x}'
set autoscale xfix
set key above horizontal noenhanced
do for [k = 1:panels] {
    low = number(2 * k)
    high = number(2 * k + 1)
    margin = max(0.06 * (high - low), max(1e-4 * abs(high), high == low ? 1 : 0))
    set yrange [low - margin:high + margin]
    set ylabel label(2 + k) noenhanced
    plot for [last = (label(1) eq ''):1] 'data' using 1:(column(2 * k + last)) with lines \
        linetype 1 linecolor rgb (last ? 0x0072b2 : 0xaaaaaa) title label(1 + last)
}
unset multiplot
