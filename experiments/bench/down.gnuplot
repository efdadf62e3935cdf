# Span and unserved share against machines down, from NAME.random and NAME.busiest for each of `names`.
set terminal svg size 900,680 font 'sans,13' background 'white'
set output 'down.svg'
set multiplot layout 2,2 title 'Machines down, of 50, on retail (Tom Brijs, FIMI)'
set grid
set xtics 1
set xlabel 'machines down'
set yrange [0:*]
colours = '#d55e00 #0072b2 #000000 #009e73 #cc79a7'
array points[5] = [7, 5, 6, 9, 2]

do for [column = 2:3] {
    set ylabel (column == 2 ? 'mean span of the items still served' : 'queries with an unserved item (%)')
    do for [failure in 'random busiest'] {
        set title (failure eq 'random' ? 'Machines fail at random' : 'The busiest machines fail')
        if (column == 2) { set yrange [0:7] } else { set yrange [0:*] }
        if (column == 3 && failure eq 'random') { set key top left reverse Left } else { unset key }
        plot for [i = 1:words(names)] word(names, i).'.'.failure using 1:column title word(names, i) \
            with linespoints linewidth 2 pointsize 0.7 pointtype points[i] linecolor rgb word(colours, i)
    }
}
unset multiplot
