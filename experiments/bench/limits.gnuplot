# Span against data moved, and against the busiest machine. A row of NAME.points is a label, the
# percentage moved, the busiest machine's percentage of the queries, and the span.
set terminal svg size 820,520 font 'sans,13' background 'white' noenhanced
set grid
set ylabel 'mean span of the live queries'
set yrange [3:6]
set key top right box opaque width 1 spacing 1.2
array kinds[6] = ['random', 'moves', 'both', 'share', 'spare', 'metis']
array titles[6] = ['the start', '--from it, by --max-moves', 'the same, with both loads as now', \
    'from nothing, by --max-share', 'the same with --spare 0.05', 'METIS']
array colours[6] = ['#000000', '#d55e00', '#e69f00', '#0072b2', '#009e73', '#cc79a7']
array points[6] = [6, 7, 13, 5, 9, 11]
array across[6] = [1, -1, 1, -1, 1, 1] # the side of its label

do for [column = 2:3] {
    set output (column == 2 ? 'moves.svg' : 'busiest.svg')
    set title 'Retail (Tom Brijs, FIMI) on 50 machines with 3 replicas'
    set xlabel (column == 2 ? 'data copied, from a random placement (%)' \
                            : "the busiest machine's share of the live queries, under --balance (%)")
    set xrange [(column == 2 ? -10 : 0):(column == 2 ? 120 : 70)]
    plot (column == 2 ? 'moves.points' : 'random.points') using column:4 notitle with lines \
            linewidth 2 linecolor rgb colours[2], \
        for [i = 1:6] kinds[i].'.points' using column:4 title titles[i] \
            with points pointtype points[i] linecolor rgb colours[i], \
        for [i = 1:6] kinds[i].'.points' using column:4:(across[i] > 0 ? strcol(1) : '') notitle \
            with labels left offset 0.8,0 font ',11' textcolor rgb colours[i], \
        for [i = 1:6] kinds[i].'.points' using column:4:(across[i] < 0 ? strcol(1) : '') notitle \
            with labels right offset -0.8,-0.4 font ',11' textcolor rgb colours[i]
}
