# call 'page.gp' ROWS COLUMNS WIDTH HEIGHT: opens a page of panels, each WIDTH x HEIGHT inches.
page_width = ARG2 * ARG3
page_height = ARG1 * ARG4
if (format eq 'pdf') {
    set terminal pdfcairo size page_width, page_height font 'sans,8' fontscale 0.75 \
        linewidth 1.6
    set pointsize 0.5
} else { if (format eq 'gif') { # a film of about four seconds, which sets `frames`
    set terminal gif animate delay int(min(max(400 / frames, 5), 40)) loop 0 \
        size int(120 * page_width), int(120 * page_height) font 'sans,10' linewidth 1.5
} else {
    set terminal pngcairo size int(216 * page_width), int(216 * page_height) font 'sans,8' \
        fontscale 2.25 linewidth 3 dashlength 1
    set pointsize 1.8
} }
set multiplot layout int(ARG1 + 0), int(ARG2 + 0)
