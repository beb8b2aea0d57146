# One panel of errors on logarithmic axes, with dashed guides of the expected slopes. It takes
#   data, step   the table, and the name of the column along x
#   series       one word s per curve
#   error(s)     the present row's error if it belongs to the curve, else NaN
#   name(s)      the curve's title
#   slope(s)     its guide's slope, or 0 for none
#   noise        guides start from the smallest error above this
set logscale xy
set format y '10^{%T}'
unset mxtics
unset mytics
unset arrow
unset label
x_min = y_min = 1e300
x_max = y_max = 0
widen(x, y) = (x_min = min(x_min, x), x_max = max(x_max, x), \
               y_min = min(y_min, y), y_max = max(y_max, y))
visit(x, y) = !(y > 0) ? 0 : (widen(x, y), y > noise && y < y0 ? (x0 = x, y0 = y) : 0)

do for [k = 1:words(series)] {
    s = word(series, k)
    y0 = 1e300
    stats [*:*] [*:*] data using (visit(column(step), error(s)), 0) nooutput
    if (slope(s) != 0 && y0 < 1e300 && x_max > x_min) {
        ratio = (x_max / x_min)**(0.3 * sgn(slope(s)))
        y0 = y0 / 2.5
        set arrow from x0, y0 to x0 * ratio, y0 * ratio**slope(s) nohead \
            linetype k dashtype (6, 4) linewidth 0.8
        set label sprintf('%g', abs(slope(s))) at x0, y0 center offset -1.1 * sgn(slope(s)), -0.3 \
            textcolor lt k
        y_min = min(y_min, y0)
    }
}
margin = max((x_max / x_min)**0.1, 1.05)
set xrange [x_min / margin:x_max * margin]
set yrange [y_min / max(4, (y_max / y_min)**0.08):y_max * 4]
set ytics log10(y_max / y_min) > 14 ? 1000 : log10(y_max / y_min) > 6 ? 100 : 10
plot for [k = 1:words(series)] data using (column(step)):(error(word(series, k))) \
    with linespoints linetype k title name(word(series, k))
