# A page of pictures: each quantity at each time in a table of snapshots. It takes
#   data         the table: square frames of equal size, one after the other
#   quantities   one word q per quantity
#   sample(q)    its value in the present row
#   name(q)      its title
#   signed       whether the colours are centred on zero
stats data using 'frame' nooutput
frames = int(STATS_max) + 1
pixels = STATS_records / frames
times = ''
stats data every pixels using (times = times . ' ' . strcol('t'), 0) nooutput
panels = frames * words(quantities)
columns = panels == 4 ? 2 : frames
rows = panels / columns
call 'plots/shared/page.gp' rows columns 3.5 2.9

# 1, 2 or 5 times a power of ten, for at most seven intervals.
round_up(x, unit) = unit * (x <= 2 * unit ? 2 : x <= 5 * unit ? 5 : 10)
tic_spacing(span) = round_up(span / 7.0, 10.0**ceil(log10(span / 7.0) - 1))

eval signed ? DIVERGING : SEQUENTIAL
set size ratio -1
set autoscale xfix
set autoscale yfix
set tics out
unset grid
unset key
set xlabel '{/:Italic x}' offset 0, 0.5
set ylabel '{/:Italic y}' norotate offset 1, 0
set lmargin 6
set rmargin 4
do for [q in quantities] {
    do for [k = 1:frames] {
        first = (k - 1) * pixels
        last = k * pixels - 1
        stats [*:*] [*:*] data every ::first::last using (abs(sample(q))) nooutput
        peak = max(STATS_max, 1e-300)
        set cbtics tic_spacing(signed ? 2 * peak : peak)
        stats [*:*] [*:*] data every ::first::first using 'x' nooutput
        set xtics tic_spacing(-2 * STATS_min)
        set ytics tic_spacing(-2 * STATS_min)
        set cbrange [signed ? -peak : 0:peak]
        set title sprintf('%s at {/:Italic t} = %g', name(q), word(times, k) + 0)
        plot data every ::first::last using 'x':'y':(sample(q)) with image
    }
}
unset multiplot
