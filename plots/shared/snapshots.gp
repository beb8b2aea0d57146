# A page of pictures: each quantity at each time in a table of snapshots. It takes
#   data         the table: square frames of equal size, one after the other
#   quantities   one word q per quantity
#   sample(q)    its value in the present row
#   name(q)      its title
#   signed       whether the colours are centred on zero
last_frame = 0
times = ''
note_frame(k) = times ne '' && k == last_frame ? 0 : (last_frame = k, times = times . ' ' . strcol('t'))
stats data using (note_frame(column('frame')), 0) nooutput
frames = words(times)
pixels = STATS_records / frames
panels = frames * words(quantities)
columns = panels == 4 ? 2 : frames
rows = panels / columns
call 'plots/shared/page.gp' rows columns 3.5 2.9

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
        set cbrange [signed ? -peak : 0:peak]
        set title sprintf('%s at {/:Italic t} = %g', name(q), word(times, k) + 0)
        plot data every ::first::last using 'x':'y':(sample(q)) with image
    }
}
unset multiplot
