# The fields of a 2D problem. cli/run/picture.c says what the data, labels and numbers hold.
labels = ARG2
numbers = ARG3
load 'plots/command/arguments.gp'
call 'plots/shared/style.gp' ARG1
unset datafile
panels = int(number(1))
frames = int(number(2))
pixels = int(number(4 + 2 * panels))
left = number(5 + 2 * panels)
bottom = number(7 + 2 * panels)
width = number(6 + 2 * panels) - left
height = number(8 + 2 * panels) - bottom
shape = min(max(height / width, 0.3), 1.5)
columns = panels == 4 ? 2 : min(panels, 3)
rows = (panels + columns - 1) / columns
panel_height = 0.8 + 2.2 * shape
call 'plots/shared/page.gp' rows columns 3.6 panel_height

set size ratio shape
set xrange [left:left + width]
set yrange [bottom:bottom + height]
set xlabel '{/:Italic x}'
set ylabel '{/:Italic y}' norotate
unit(span) = 10.0**floor(log10(span / 3.0))
tic_step(span) = unit(span) * (span > 15 * unit(span) ? 5 : span > 6 * unit(span) ? 2 : 1)
set xtics tic_step(width * (width < 0.01 || width > 1e4 ? 2 : 1))
set ytics tic_step(height)
set tics out
set format cb '%g'
unset grid
unset key
do for [n = 0:frames * panels - 1] {
    k = n % panels + 1
    time = label(panels + n / panels + 1)
    if (n > 0 && k == 1) { unset multiplot; set multiplot layout rows, columns }
    low = number(2 + 2 * k)
    high = number(3 + 2 * k)
    size = max(abs(low), abs(high))
    if (low < -0.1 * size && high > 0.1 * size) {
        eval DIVERGING
        low = -size
        high = size
    } else {
        eval SEQUENTIAL
        margin = high - low > 1e-5 * size ? 0 : size > 0 ? 0.01 * size : 1
        low = low - margin
        high = high + margin
    }
    set cbrange [low:high]
    set cbtics tic_step((high - low) * (shape < 0.6 ? 1.5 : 0.7))
    set title label(k) . (time eq '' ? '' : ' at ' . time) noenhanced
    plot 'data' binary array=(pixels, pixels) format='%double' skip=8 * n * pixels * pixels \
        dx=width / pixels dy=height / pixels \
        origin=(left + width / pixels / 2, bottom + height / pixels / 2) with image
}
unset multiplot
