# Errors against the resolution; open markers are rows set aside. cli/base/findings.c says
# what the data, labels and numbers hold.
labels = ARG2
numbers = ARG3
load 'plots/command/arguments.gp'
call 'plots/shared/style.gp' ARG1
count = int(number(1))
panel_height = 3.1 + 0.14 * count
call 'plots/shared/page.gp' 1 1 4.6 panel_height

set logscale y
set format y '10^{%T}'
unset mytics
set yrange [number(5) / 10:number(6) * 10]
if (number(2)) {
    set xrange [number(3) - 1:number(4) + 1]
    set xtics 2
} else {
    narrow = number(4) / number(3) < (number(3) >= 1 ? 1000 : 100)
    set logscale x (narrow ? 2 : 10)
    if (narrow && number(3) < 1) { set format x '%.2g' }
    set xrange [number(3) / 1.3:number(4) * 1.3]
}
set title label(1) noenhanced
set xlabel label(2) noenhanced
set ylabel label(3) noenhanced
set key below vertical maxcolumns 1 height 1 samplen 4 noenhanced
colour(k) = (k - 1) % 6 + 1
dash(k) = (k - 1) / 6 % 5 + 1
error(k) = column('series') == k ? column('error') : NaN
plot for [k = 1:count] 'data' using 'position':(error(k)) with linespoints linetype colour(k) dashtype dash(k) \
         pointtype 6 notitle, \
     for [k = 1:count] '+' using (number(3)):(number(5) / 1e3) with linespoints linetype colour(k) \
         dashtype dash(k) pointtype 7 title label(3 + k), \
     'data' using 'position':'error':(column('used') * (format eq 'pdf' ? 0.5 : 1.8)):(colour(int(column('series')))) \
         with points pointtype 7 pointsize variable linecolor variable notitle
unset multiplot
